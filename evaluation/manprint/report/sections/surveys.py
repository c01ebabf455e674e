"""What the soldiers say, for the human factors section."""

from collections.abc import Iterator

from manprint.report.blocks import Block, Cell, Detailed, Group, Heading, Numeric, Table
from manprint.report.palette import BLUE, MIST, NAVY, ORANGE, RUST, fill
from manprint.report.results import Results, Row, column, distinct, grouped, having
from manprint.report.sections.measures import duration, figure, under
from manprint.report.strips import Bar, Dot, Scale, Span
from manprint.report.wording import chance, counted, number, quoted, stated, with_interval
from manprint.vocabulary import WHOLE_TEST

_RATED = ("scale", "condition", "task", "design", "data_set")
_FIFTHS = (
    fill("Lowest fifth of the scale", RUST),
    fill("Second", ORANGE),
    fill("Middle", MIST),
    fill("Fourth", BLUE),
    fill("Highest fifth", NAVY),
)
_MOST_TOLD = 2
_MOST_ITEMS = 16


def surveys(results: Results) -> Iterator[Block]:
    by_scale = grouped(results.rows("survey_scores"), "scale")
    if by_scale:
        leading = [_leading(results, rows) for rows in by_scale.values()]
        yield _scores(results, by_scale, leading)
        yield _items(results, leading)


def _leading(results: Results, rows: list[Row]) -> Row:
    """The broadest rating of the test itself, under the baseline condition."""
    conditions = (WHOLE_TEST, results.settings.get("baseline_condition"))
    return min(rows, key=lambda row: (bool(row.data_set), bool(row.task), row.condition not in conditions))


def _about(results: Results, table: str, score: Row) -> list[Row]:
    return results.rows(table, **{name: getattr(score, name) for name in _RATED})


def _name(score: Row) -> str:
    task, design = score.task and f" for {quoted(score.task)}", score.design and f" with {quoted(score.design)}"
    return f"{score.title}{task or ''}{design or ''}{under(score.condition)}"


def _scores(results: Results, by_scale: dict[str, list[Row]], leading: list[Row]) -> Table:
    every = [row for rows in by_scale.values() for row in rows]
    beside = any(any(_measured(results, row)) for row in every)
    cells: list[list[Cell] | Group] = []
    for rows in by_scale.values():
        first, has_tasks = rows[0], bool(distinct(rows, "task"))
        cells.append(
            Group(f"{first.title}: the {first.statistic}, from {stated(first.lowest)} to {stated(first.highest)}")
        )
        for row in rows:
            setting = ", ".join(filter(None, [row.design, row.condition != WHOLE_TEST and row.condition, row.data_set]))
            ends = (row.value, row.ci_low, row.ci_high)
            places = [end if end is None else 100 * (end - row.lowest) / (row.highest - row.lowest) for end in ends]
            cells.append(
                [
                    Detailed(row.task or ("All tasks" if has_tasks else "The system"), setting),
                    *(Dot(places[0], places[1], places[2]), figure(row, "value"), number(row.participants)),
                    *(_measured(results, row) if beside else ()),
                ]
            )
    along = Scale("Per cent of the way along its scale", (0, 25, 50, 75, 100), width=28)
    headings: list[Heading] = ["Rated", along, *map(Numeric, ["Score", "Soldiers", *["Success", "Time"] * beside])]
    told = [f"{_name(row)} is {with_interval(row.value, row.ci_low, row.ci_high)}." for row in leading[:_MOST_TOLD]]
    return Table(
        "What do the soldiers say?",
        headings,
        cells,
        answer=" ".join([*told, *_changes(results, every), *_link(results, leading)]),
        note="A high workload score is bad, and a high usability score good. "
        + "Success and time are as measured. " * beside
        + "Scores by kind of soldier are in survey_categories, and links with performance in survey_relations.",
        source="survey_scores",
        most=16,
    )


def _measured(results: Results, score: Row) -> list[Cell]:
    tasks = [] if score.design or score.data_set else results.rows("task_performance", task=score.task)
    same = tasks if score.condition == WHOLE_TEST else having(tasks, condition=score.condition)
    return [chance(same[0].p_success), duration(same[0].mean_time_s)] if len(same) == 1 else [None, None]


def _changes(results: Results, scores: list[Row]) -> Iterator[str]:
    for row in sorted(results.rows("survey_comparisons"), key=lambda row: bool(row.task))[:_MOST_TOLD]:
        (score,) = having(scores, **{name: getattr(row, name) for name in _RATED})
        change = with_interval(row.change, row.ci_low, row.ci_high, signed=True, against=0)
        unclear = ", which is no clear change" * (row.ci_low is None or row.ci_low <= 0 <= row.ci_high)
        who = f", among the {counted(row.pairs, 'soldier')} who rated both" if row.pairs else ""
        yield f"{_name(score)} is {change} against {quoted(row.baseline_design)}{who}{unclear}."


def _link(results: Results, leading: list[Row]) -> Iterator[str]:
    """Only that of the first score with success, or else time: the strongest of many would often be chance."""
    for score in leading:
        for row in _about(results, "survey_relations", score):
            found = f"rank correlation {with_interval(row.correlation, row.ci_low, row.ci_high, against=0)}"
            if row.ci_low <= 0 <= row.ci_high:
                yield f"A soldier's {score.title} score has no clear link with their {row.measure}: {found}."
            else:
                did = {"success": ("failed more", "succeeded more"), "time": ("were quicker", "were slower")}
                yield f"Soldiers with higher {score.title} scores {did[row.measure][row.correlation > 0]}: {found}."
            return


def _items(results: Results, leading: list[Row]) -> Table:
    cells: list[list[Cell] | Group] = []
    for score in leading:
        items = grouped(_about(results, "survey_answers", score), "topic")
        if items and (not cells or len(cells) + len(items) < _MOST_ITEMS):
            cells += [Group(_name(score)), *([topic, _diverging(rows)] for topic, rows in items.items())]
    return Table(
        "Which answers lie behind the scores?",
        ["Item", Scale("Per cent of soldiers, below and above the middle", (-100, -50, 0, 50, 100), _FIFTHS, 68)],
        cells,
        note="Answers to the right raise the score, so on a reversed item they are the low ones.",
        source="survey_answers",
        most=_MOST_ITEMS,
    )


def _diverging(answers: list[Row]) -> Bar:
    """The middle fifth straddles zero."""
    shares = [0.0] * len(_FIFTHS)
    for position, share in zip(column(answers, "position"), column(answers, "share"), strict=True):
        shares[2 + round(5 * (position - 0.5) * 0.999)] += 100 * share
    start = -(shares[0] + shares[1] + shares[2] / 2)
    return Bar([Span(span.start + start, span.end + start, span.style) for span in Bar.stacked(shares, _FIFTHS).spans])
