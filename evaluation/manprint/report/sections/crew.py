"""The `crew` and `attention` models: whether people keep up with their work."""

from collections.abc import Iterator
from statistics import fmean

from manprint.report.blocks import Block, Cell, Detailed, Numeric, Table
from manprint.report.palette import BLUE, MIST, NAVY, ORANGE, PALE, RUST, SAND, fill
from manprint.report.results import Results, Row, column, grouped, having
from manprint.report.sections.measures import duration
from manprint.report.sections.model_results import comparison, first_case, in_case
from manprint.report.strips import Bar, Scale, Span
from manprint.report.wording import how_many, number, percent, quoted
from manprint.vocabulary import SECONDS_PER_HOUR

_MEASURES = {
    "event_success": "Share of work done",
    "performance_adequacy": "Adequacy",
    "idle_hours": "Idle hours a day",
}
_SPELLS = {
    "scheduled": fill("Scheduled work", BLUE, "W"),
    "repair": fill("Repair", SAND, "R"),
    "emergency": fill("Emergency", RUST, "E"),
    "failed": fill("A failed attempt", NAVY, "×"),
    "sleep": fill("Sleep", MIST, "z"),
    "ignored": fill("Due, but not attempted", ORANGE),
}
_OUTCOMES = {
    "event_success": fill("Done", PALE),
    "failed": fill("Failed", NAVY),
    "ignored": fill("Not attempted", ORANGE),
}
_PEAKS = {
    "peak_stress": "Stress (1 to 5)",
    "peak_mental_load": "Mental load (1 to 9)",
    "peak_energy": "Energy for one attempt (kcal)",
}
_FATES = {
    "prompt": fill("Prompt", PALE, "P"),
    "delayed": fill("Delayed", BLUE, "D"),
    "wrong": fill("Wrong", NAVY, "W"),
    "forgotten": fill("Forgotten", ORANGE, "F"),
    "unfinished": fill("Unfinished", MIST, "U"),
}
_TABULATED = ("prompt", "wrong", "forgotten")


def crew(results: Results, model: Row) -> Iterator[Block]:
    where = {"model": model.model, "case_name": first_case(results, model)}
    yield from comparison(
        "Does the crew keep up?",
        results.rows("model_results", model=model.model, entity="crew"),
        _MEASURES,
        note="Work is done if it succeeds at the first or second attempt. “Adequacy” scores "
        "first attempts from 0 to 1. Idle hours are for one person.",
    )
    spells = results.query("SELECT * FROM crew_timeline WHERE model = ? AND case_name = ?", *where.values())
    if spells:
        yield _day(spells, results.rows("crew_members", **where), model)
    if events := [row for row in results.rows("crew_events", **where) if row.events and row.event_success < 1]:
        yield _events(events, model)
    if days := [row for row in results.rows("crew_days", **where) if row.peak_stress]:
        yield _peaks(days, model)


def _peaks(days: list[Row], model: Row) -> Table:
    def peak(row: Row, name: str) -> Detailed:
        return Detailed(number(getattr(row, name)), getattr(row, f"{name}_event") or "")

    worst = max(days, key=lambda row: row.peak_stress)
    return Table(
        f"When is the crew pressed hardest{in_case(model, worst.case_name)}?",
        ["Day", *_PEAKS.values()],
        [[str(row.day), *(peak(row, name) for name in _PEAKS)] for row in days],
        answer=f"Stress peaks highest on day {worst.day}, most often at {quoted(worst.peak_stress_event)}."
        if worst.peak_stress_event
        else "",
        note="Each figure is the day's peak, averaged over missions, with the event that is most often behind it.",
        simulated=True,
        source="crew_days",
        most=10,
    )


def _hours(spells: list[Row], activity: str) -> float:
    return sum(row.end_hour - row.start_hour for row in having(spells, activity=activity))


def _day(spells: list[Row], members: list[Row], model: Row) -> Table:
    day, spells = max(grouped(spells, "day").items(), key=lambda each: _hours(each[1], "work"))
    by_member = grouped(spells, "member")
    bars = {name: Bar(list(_spans(own))) for name, own in by_member.items()}
    rows: list[list[Cell]] = [
        [
            Detailed(member.member, "" if member.specialty in member.member else member.specialty),
            bars[member.member],
            *(f"{_hours(by_member[member.member], activity):.1f}" for activity in ("work", "sleep")),
        ]
        for member in members
        if member.member in bars
    ]
    if None in bars:
        rows.append(["Not attempted", bars[None], "", ""])
    used = {span.style for bar in bars.values() for span in bar.spans}
    scale = Scale("Hour of the day", range(0, 25, 4), [style for style in _SPELLS.values() if style in used], width=64)
    return Table(
        f"What does the crew's day look like{in_case(model, spells[0].case_name)}?",
        ["Member", scale, Numeric("Work (h)"), Numeric("Sleep (h)")],
        rows,
        note=f"Day {day}, the busiest of one simulated mission. Blank stretches are idle.",
        simulated=True,
        source="crew_timeline",
        most=30,
    )


def _spans(spells: list[Row]) -> Iterator[Span]:
    for row in spells:
        name = "failed" if row.outcome == "failed" else row.kind if row.activity == "work" else row.activity
        if name in _SPELLS:
            yield Span(row.start_hour, row.end_hour, _SPELLS[name])


def _events(events: list[Row], model: Row) -> Table:
    events = sorted(events, key=lambda row: -row.events * (1 - row.event_success))
    key = list(_OUTCOMES.values())
    rows: list[list[Cell]] = [
        [
            Detailed(row.event, row.step or ""),
            Bar.stacked((getattr(row, name) for name in _OUTCOMES), key),
            *(how_many(row.events), percent(row.failed), percent(row.ignored)),
        ]
        for row in events
    ]
    headings = map(Numeric, ["Times a mission", "Failed", "Not attempted"])
    title = f"Which work most often goes undone{in_case(model, events[0].case_name)}?"
    return Table(
        title,
        ["Event", Scale("Share of events", key=key), *headings],
        rows,
        simulated=True,
        source="crew_events",
        most=6,
    )


def attention(results: Results, model: Row) -> Iterator[Block]:
    requests = [row for row in results.rows("attention_requests", model=model.model) if row.prompt is not None]
    cases = grouped(requests, "case_name")
    if len(cases) > 1:
        yield _fates("What becomes of all the requests in each case?", "Case", cases)
    for case, own in list(cases.items())[:1]:
        yield _fates(f"What becomes of each kind of request{in_case(model, case)}?", "Request", grouped(own, "request"))


def _fates(title: str, label: str, groups: dict[str, list[Row]]) -> Table:
    key = list(_FATES.values())
    rows: list[list[Cell]] = []
    forgotten = {}
    for name, own in groups.items():
        shares = {fate: fmean(column(own, fate), column(own, "requests")) for fate in _FATES}
        forgotten[name] = shares["forgotten"]
        rows.append(
            [name, Bar.stacked(shares.values(), key), *(percent(shares[fate]) for fate in _TABULATED), _delay(own)]
        )
    worst = max(forgotten, key=forgotten.__getitem__)
    headings = [*(Numeric(_FATES[fate].label) for fate in _TABULATED), Numeric("Mean delay")]
    scale = Scale("Share of requests", key=key, width=38)
    return Table(
        title,
        [label, scale, *headings],
        rows,
        answer=f"The share forgotten is highest for {quoted(worst)}, at {percent(forgotten[worst])}."
        if forgotten[worst]
        else "No request is forgotten.",
        note="Prompt and delayed requests were done correctly, after a wait within or beyond the model's limit. The "
        "delay runs from raising to completion, and leaves out requests that were never done. The intervals are in "
        "model_results.",
        simulated=True,
        source="attention_requests",
        most=20,
    )


def _delay(requests: list[Row]) -> str:
    """Over the requests that were done."""
    done = [row for row in requests if row.delay is not None]
    weights = [row.requests * (row.prompt + row.delayed + row.wrong) for row in done]
    return duration(fmean(column(done, "delay"), weights) * SECONDS_PER_HOUR if sum(weights) else None)
