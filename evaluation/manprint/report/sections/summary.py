"""Page one: the answer, in sentences that come from the results."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from manprint.report import shortfall
from manprint.report.blocks import Text
from manprint.report.messages import typeset
from manprint.report.palette import MATERIEL, PALE, PEOPLE, WAITING, fill
from manprint.report.results import Results, Row
from manprint.report.sections import reliability, surveys
from manprint.report.sections.limits import limits
from manprint.report.sections.measures import main_condition, measure_name, under
from manprint.report.sections.requirements import by_urgency
from manprint.report.strips import Bar
from manprint.report.wording import (
    capitalised,
    chance,
    counted,
    estimate,
    quoted,
    sentence,
    series,
    shortened,
    stated,
    with_interval,
)
from manprint.vocabulary import FAILURE_NAMES, WHOLE_TEST

MOST_VERDICTS = 5
_MOST_HEADLINES = 2
_CHANGES = 3
_COLOURS = (PALE, PEOPLE, MATERIEL, WAITING)


@dataclass(frozen=True)
class Headline:
    title: str
    value: str
    interval: str
    sentences: list[str]
    split: Bar | None = None


@dataclass(frozen=True)
class Summary:
    conclusion: str
    alerts: list[Text]
    verdicts: list[tuple[Row, Text]]
    more_verdicts: int
    headlines: list[Headline]
    findings: list[Text]
    """One line each, for results that have no room among the headlines."""
    changes: list[Text]
    limits: list[str]


def summary(results: Results) -> Summary:
    requirements = results.rows("requirements")
    shown = requirements if len(requirements) <= MOST_VERDICTS else by_urgency(requirements)[:MOST_VERDICTS]
    headlines = [headline for headline in (_effectiveness(results), _availability(results)) if headline]
    findings = []
    if means := reliability.main_means(results):
        if len(headlines) < _MOST_HEADLINES and means[0].value is not None:
            headlines.append(_reliability(results, *means))
        else:
            told = [reliability.answer(means[0], results.interval_name), *reliability.peoples_part(*means)]
            findings.append(Text(" ".join(told), "Reliability."))
    if len(headlines) < _MOST_HEADLINES and (said := surveys.answer(results)):
        findings.append(Text(said, "Questionnaires."))
    return Summary(
        _conclusion(requirements, bool(headlines or findings), len(results.rows("models", status="solved"))),
        list(_alerts(results)),
        [(row, _verdict(row)) for row in shown],
        len(requirements) - len(shown),
        headlines,
        findings,
        _changes(results),
        limits(results),
    )


def _conclusion(requirements: list[Row], measured: bool, models: int) -> str:
    if not measured and all(row.estimate is None for row in requirements):
        modelled = f" The results of {counted(models, 'model')} follow." if models else ""
        return f"The study gives neither E nor A_M yet, so there is nothing to judge.{modelled}"
    if not requirements:
        return "The study states no requirements, so there is no verdict."
    counts, total = Counter(row.verdict for row in requirements), len(requirements)
    settled = [row for row in requirements if row.verdict != "inconclusive"]
    caution = f" {_provisional(settled)}" if any(row.provisional for row in settled) else ""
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


def _provisional(settled: list[Row]) -> str:
    count = sum(row.provisional for row in settled)
    return "One verdict is provisional." if count == 1 else f"{count} verdicts are provisional."


def _verdict(row: Row) -> Text:
    lead = sentence(shortened(row.name))
    if row.estimate is None:
        return Text(shortened(typeset(row.reason), 200), lead)
    result = with_interval(row.estimate, row.ci_low, row.ci_high, against=row.threshold)
    bare = ", with no interval," * (row.ci_low is None)
    bare = bare or (f", each limit {row.one_sided * 100:g}% one-sided," if row.one_sided else "")
    subject = capitalised(shortened(row.subject, 140))
    return Text(f"{subject} is {result}{bare} and must be {row.bound} {stated(row.threshold)}.", lead)


def _alerts(results: Results) -> Iterator[Text]:
    if results.run.synthetic:
        yield Text("The worksheets are made up, and nothing here describes a real system.", lead="Synthetic data.")
    if failures := (results.run.failures or "").splitlines():
        yield Text(
            f"{counted(len(failures), 'model or analysis', 'models or analyses')} failed; see Data quality.",
            lead="This report is incomplete.",
        )


def _interval(results: Results, row: Row, prefix: str, measure: str) -> tuple[str, str]:
    cells = vars(row)
    value, interval = estimate(cells[measure], cells[f"{prefix}ci_low"], cells[f"{prefix}ci_high"])
    return value, f"{results.interval_name} {interval}" if interval else "no interval"


def _effectiveness(results: Results) -> Headline | None:
    conditions = results.rows("effectiveness")
    if not conditions:
        return None
    first = main_condition(conditions)
    if first.e is None:
        told = "This is the chance that a soldier gets every critical task right. With no figures for the materiel, "
        told += "there is no E, which can only be lower."
        others = [(row.condition, row.p_soldier, row.p_soldier_ci_low, row.p_soldier_ci_high) for row in conditions[1:]]
        return Headline(
            f"Soldier performance, P_soldier{under(first.condition)}",
            *_interval(results, first, "p_soldier_", "p_soldier"),
            [told, *_elsewhere("P_soldier", others)],
        )
    split = shortfall.of_effectiveness(first)
    whole, (succeed, *lost) = shortfall.in_whole_parts(split)
    soldiers, materiel, _ = map(_part, lost, split[1:])
    told = f"About {succeed:,} missions in {whole:,} succeed." if first.e < 1 else "No failure was seen in this test."
    if succeed < whole:
        told += f" Of the {whole - succeed:,} that fail, the soldiers account for {soldiers} "
        told += f"and the materiel for {materiel}."
    others = [(row.condition, row.e, row.ci_low, row.ci_high) for row in conditions if row is not first]
    return Headline(
        f"Effectiveness, E{under(first.condition) if others else ''}",
        *_interval(results, first, "", "e"),
        [told, *_elsewhere("E", others)],
        _split_bar(split, "Succeed"),
    )


def _availability(results: Results) -> Headline | None:
    row = results.first("availability", condition=WHOLE_TEST)
    if row is None:
        return None
    split = shortfall.of_availability(row)
    whole, (ready, *lost) = shortfall.in_whole_parts(split)
    soldiers, materiel, waiting = map(_part, lost, split[1:])
    told = [f"The system is fit for use about {ready:,} hours in {whole:,}."]
    if ready < whole:
        told.append(
            f"Of the {whole - ready:,} lost, the soldiers' unnoticed maintenance errors take {soldiers}, repairing "
            f"and servicing the materiel {materiel}, and waiting {waiting}."
        )
    if chance(row.a_o) != chance(row.a_m):
        told.append(f"The conventional figure, which ignores those errors, is {chance(row.a_o)}.")
    return Headline("Availability, A_M", *_interval(results, row, "", "a_m"), told, _split_bar(split, "Fit for use"))


def _reliability(results: Results, every: Row, materiel: Row) -> Headline:
    title = f"{capitalised(every.unit)} between {FAILURE_NAMES[every.measure]}s{reliability.in_phase(every)}"
    told = [*reliability.peoples_part(every, materiel), *reliability.mission(results)]
    shares = [count / every.failures for count in reliability.split(every, materiel)]
    split = Bar.stacked(shares, reliability.KEY) if materiel.failures < every.failures else None
    return Headline(title, *_interval(results, every, "", "value"), told, split)


def _part(rounded: int, share: float) -> str:
    return f"{rounded:,}" if rounded else "less than 1" if share else "none"


def _elsewhere(symbol: str, conditions: list[tuple[str, float | None, float | None, float | None]]) -> list[str]:
    known = sorted((each for each in conditions if each[1] is not None), key=lambda each: each[1] or 0)
    if len(known) > 2:
        lowest = f"{with_interval(*known[0][1:])}{under(known[0][0])}"
        return [f"Of {len(known)} other conditions, the lowest {symbol} is {lowest}."]
    return [f"Under {quoted(name)}, {symbol} is {with_interval(*figures)}." for name, *figures in known]


def _split_bar(split: shortfall.Shortfall, achieved: str) -> Bar:
    labels = (achieved, "Soldiers", "Materiel", "Waiting")
    return Bar.stacked(split, [fill(label, colour) for label, colour in zip(labels, _COLOURS, strict=True)])


def _changes(results: Results) -> list[Text]:
    drivers = [row for row in results.rows("high_drivers") if row.overall_rank is not None and row.gain > 0]
    return [_change(results, row) for row in sorted(drivers, key=lambda row: row.overall_rank)[:_CHANGES]]


def _change(results: Results, driver: Row) -> Text:
    where = under(driver.condition) if len(results.rows("effectiveness")) > 1 else ""
    gain = with_interval(driver.gain, driver.ci_low, driver.ci_high, against=0)
    told = f"{measure_name(driver.measure)}{where} would rise by {gain}."
    if driver.task and (found := results.first("annotated_findings", source="finding", task=driver.task)):
        design = f" on {quoted(found.design)}" if found.design else ""
        told += f" An observer's finding{design}: {sentence(shortened(found.finding, 110))}"
    return Text(told, lead=capitalised(shortened(driver.fix, 140)).rstrip(".") + ".")
