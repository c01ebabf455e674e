"""The verdicts in full, what would meet a requirement, and how large a test would settle it."""

from collections import Counter
from collections.abc import Iterator

from manprint.report.blocks import Answer, Block, Cell, Chart, Detailed, Panel, Table, Verdict, in_pairs
from manprint.report.charts import Line, Plot
from manprint.report.messages import typeset
from manprint.report.palette import PENS, REFERENCE, KeyEntry
from manprint.report.results import Results, Row, column, distinct, grouped, having
from manprint.report.wording import (
    capitalised,
    chance,
    counted,
    number,
    percent,
    quoted,
    sentence,
    series,
    shortened,
    stated,
)

_URGENCY = ("not met", "inconclusive", "met")
_MOST_CHARTS = 4


def by_urgency(requirements: list[Row]) -> list[Row]:
    return sorted(requirements, key=lambda row: _URGENCY.index(row.verdict))


def tally(requirements: list[Row]) -> str:
    """The verdicts in a sentence."""
    counts, total = Counter(row.verdict for row in requirements), len(requirements)
    provisional = sum(bool(row.provisional) for row in requirements if row.verdict != "inconclusive")
    caution = {0: "", 1: " One verdict is provisional."}.get(provisional, f" {provisional} verdicts are provisional.")
    every = {1: "the requirement", 2: "both requirements"}.get(total, f"all {total} requirements")
    if len(counts) == 1:
        return {
            "met": f"The system meets {every}.",
            "not met": f"The system fails {every}.",
            "inconclusive": f"This test leaves {every} unsettled.",
        }[requirements[0].verdict] + caution
    decided = [
        f"{verb} {counts[verdict]}" for verdict, verb in (("met", "meets"), ("not met", "fails")) if counts[verdict]
    ]
    unsettled = f"; this test leaves {counts['inconclusive']} unsettled" if counts["inconclusive"] else ""
    return f"Of {total} requirements, the system {series(decided)}{unsettled}.{caution}"


def requirements(results: Results) -> Iterator[Block]:
    if rows := results.rows("requirements"):
        yield Answer(tally(rows))
        yield _verdicts(results, rows)
    if searches := results.rows("searches"):
        yield _searches(searches)
        yield from _cut_scores(results, having(searches, kind="cut score"))
    yield from _test_sizes(results)


def _verdicts(results: Results, rows: list[Row]) -> Table:
    cells: list[list[Cell]] = [
        [
            Verdict(row.verdict, row.provisional),
            Detailed(row.name, f"{capitalised(row.subject)}, {row.bound} {stated(row.threshold)}"),
            typeset(row.reason),
        ]
        for row in rows
    ]
    return Table(
        "Is each requirement met?",
        ["Verdict", "Requirement", "Why"],
        cells,
        note=f"A requirement is met, or not met, only if the whole {results.interval_name} lies on that side of the "
        "threshold."
        + " One that states a one-sided confidence is judged at that confidence instead."
        * any(column(rows, "one_sided"))
        + " “Provisional” means that the interval leaves out some doubt, which is named."
        * any(column(rows, "provisional")),
        simulated=any(row.model for row in rows) and "Partly from models",
        source="requirements",
        most=200,
    )


def _searches(searches: list[Row]) -> Table:
    cells: list[list[Cell]] = [
        [
            Detailed(_question(row), f"for {quoted(row.requirement)}"),
            Detailed(typeset(row.reason), typeset(row.note or "")),
        ]
        for row in searches
    ]
    return Table(
        "What would it take to meet them?",
        ["Question", "Answer"],
        cells,
        answer=f"{typeset(searches[0].reason)} The table has {len(searches) - 1} more." * (len(searches) > 1),
        simulated=True,
        source="searches",
    )


def _question(search: Row) -> str:
    """A search with no name of its own is stored under its setting's path."""
    return capitalised(search.varies_in_words) if search.search.endswith(f": {search.varies}") else search.search


def _cut_scores(results: Results, searches: list[Row]) -> Iterator[Chart]:
    curves = [(search, _known_points(results, search)) for search in searches]
    curves = [(search, points) for search, points in curves if len(points) > 1][:_MOST_CHARTS]
    if not curves:
        return
    found = [KeyEntry("The lowest cut score that reaches it", "level")] * any(
        search.status == "found" for search, _ in curves
    )
    needed = curves[0][1][0].confidence_needed
    yield Chart(
        "How sure can we be of meeting the requirement at each cut score?",
        [_cut_score_panel(search, points, in_pairs(curves)) for search, points in curves],
        [KeyEntry(f"Needed for “met”: {needed * 100:g}%", "line", REFERENCE), *found],
        note=f"Only recruits at or above the cut score are taken. At {needed * 100:g}%, the whole "
        f"{results.interval_name} clears the threshold. Confidence can fall again at high scores, where the test had "
        "few soldiers to go by. Dots are the scores tried.",
        simulated=True,
    )


def _known_points(results: Results, search: Row) -> list[Row]:
    points = results.rows("search_points", search=search.search)
    return sorted((point for point in points if point.confidence_met is not None), key=lambda point: point.setting)


def _cut_score_panel(search: Row, points: list[Row], across: int) -> Panel:
    line = Line(column(points, "setting"), [100 * point.confidence_met for point in points], marked=True)
    level = 100 * points[0].confidence_needed
    plot = Plot(
        f"Cut score on {search.varies}",
        "Confidence of meeting it (%)",
        [line],
        levels=[level],
        uprights=[search.answer] * (search.status == "found"),
        y_range=(-2, 102),
    )
    ends = (f"{percent(point.confidence_met)} at {number(point.setting)}" for point in (points[0], points[-1]))
    return Panel(
        plot.svg(across), f"Confidence goes from {' to '.join(ends)}. {search.reason}", shortened(search.search)
    )


def _test_sizes(results: Results) -> Iterator[Block]:
    needs, sizes = results.rows("test_size_needs"), results.rows("test_sizes")
    unsettled = distinct(results.rows("requirements", verdict="inconclusive"), "name")
    drawn = [need for need in needs if need.requirement in unsettled][:_MOST_CHARTS]
    if not drawn:
        return
    trials = sorted(distinct(sizes, "trials"))
    trials = trials if len(trials) <= len(PENS) else [trials[0], trials[len(trials) // 2], trials[-1]]
    key = [KeyEntry(f"{counted(each, 'trial')} of each task", "line", PENS[at]) for at, each in enumerate(trials)]
    yield Chart(
        "How large a test would settle it?",
        [_size_panel(need, having(sizes, requirement=need.requirement), trials, in_pairs(drawn)) for need in drawn],
        [*key, KeyEntry(f"The chance wanted, {chance(needs[0].chance_wanted)}", "line", REFERENCE)],
        answer=" ".join(f"{quoted(need.requirement)}: {sentence(need.reason)}" for need in drawn),
        simulated=True,
    )


def _size_panel(need: Row, sizes: list[Row], trials: list[int], across: int) -> Panel:
    by_trials = grouped(sorted(sizes, key=lambda row: row.soldiers), "trials")
    lines = [
        Line.through(rows, "soldiers", "chance_conclusive", None, pen=PENS[at], marked=True)
        for at, each in enumerate(trials)
        if (rows := by_trials.get(each))
    ]
    levels = [need.chance_wanted]
    plot = Plot("Soldiers tested", "Chance of a verdict", lines, levels=levels, y_range=(-0.03, 1.03), whole_x=True)
    return Panel(plot.svg(across), need.reason, shortened(need.requirement))
