"""How far the data can be trusted, and what the study lacks."""

from collections.abc import Iterator

from manprint.report.blocks import Block, Bullets, Cell, Detailed, Heading, Numeric, Table, Text, remarks
from manprint.report.messages import typeset
from manprint.report.readings import sheet_readings
from manprint.report.results import Results, Row, column, grouped
from manprint.report.sections.measures import figure, measure_name, measure_under, under
from manprint.report.sections.reliability import is_log_alone
from manprint.report.wording import estimate, heading, number, percent, sentence, series, stated
from manprint.tables.worksheets import WORKSHEETS

_TABULATED = "sample_fitness"
"""The analysis whose cautions the tables of coverage and influence already give."""


def quality(results: Results) -> Iterator[Block]:
    yield from remarks((results.run.failures or "").splitlines(), "What failed in this run")
    yield from _worksheets(results)
    yield from _readings(results)
    yield from _coverage(results.rows("sample_coverage"))
    yield from _influence(results.rows("soldier_influence"))
    yield from _intake(results.rows("intake_log"))
    notes = results.rows("analysis_notes")
    cautions = [note.message for note in notes if not note.lack and note.subject != _TABULATED]
    yield from remarks([*column(results.rows("fit_notes"), "message"), *cautions], "Cautions")
    if lacks := list(_lacks(results, notes)):
        yield Bullets(lacks, "What this report leaves out, and why", quiet=True)


def _worksheets(results: Results) -> Iterator[Block]:
    sheets = {}
    for table in WORKSHEETS:
        names = [each.name for each in table.columns]
        soldiers = "count(DISTINCT participant)" if "participant" in names else "NULL"
        side = "count(data_set)" if "data_set" in names else "0"
        (held,) = results.query(f"SELECT count(*) AS size, {soldiers} AS soldiers, {side} AS side FROM {table.name}")
        if held.size:
            sheets[heading(table.name)] = held
    if not sheets:
        yield Text("The worksheets have no rows yet.")
        return
    titles = {"size": "Rows", "side": "Of them in side data sets", "soldiers": "Soldiers"}
    used = [name for name in titles if any(column(sheets.values(), name))]
    yield Table(
        "What was read?",
        ["Worksheet", *(Numeric(titles[name]) for name in used)],
        [[sheet, *(number(getattr(held, name) or None) for name in used)] for sheet, held in sheets.items()],
        note="A side data set serves an analysis of its own, and stays out of E and A_M." * ("side" in used),
    )


def _readings(results: Results) -> Iterator[Table]:
    rows: list[list[Cell]] = [
        [
            Detailed(typeset(reading.place), typeset(reading.taken_for)),
            reading.contents,
            Detailed(
                typeset("; ".join(f"{role} from {source}" for role, source in reading.roles)),
                " ".join(sentence(typeset(line)) for line in reading.rest),
            ),
        ]
        for reading in sheet_readings(results.rows("intake_sheets"), results.rows("intake_columns"))
    ]
    if rows:
        yield Table(
            "How was each sheet read?", ["Sheet", "It held", "Its columns"], rows, source="intake_sheets", most=20
        )


def _coverage(coverage: list[Row]) -> Iterator[Table]:
    if not coverage:
        return
    rows: list[list[Cell]] = [
        [
            f"{heading(row.role)}, {row.composite}",
            f"{stated(row.score_min)} to {stated(row.score_max)}",
            *(percent(row.share_below), percent(row.share_above), "Yes" if row.spans else "No"),
        ]
        for row in coverage
    ]
    yield Table(
        "Are these soldiers like the recruits who will use the system?",
        ["Score", *map(Numeric, ["Tested", "Recruits below", "Recruits above", "Spans the range"])],
        rows,
        note="A sample spans the range if it reaches into both the lowest and the highest quarter of recruits.",
    )


def _influence(influence: list[Row]) -> Iterator[Block]:
    swaying = [row for row in influence if row.overturns or (row.drives and "slope" not in row.measure)]
    checked = [measure_name(row.measure) + under(row.condition) for row in influence if "slope" not in row.measure]
    if checked and not swaying:
        yield Text(
            "Leaving any one out makes a difference of less than a standard error.",
            f"No one soldier drives {series(dict.fromkeys(checked), 6)}.",
        )
    rows: list[list[Cell]] = [
        [
            Detailed(measure_under(row.measure, row.condition), sentence(row.overturns) if row.overturns else ""),
            row.participant,
            estimate(row.baseline, row.ci_low, row.ci_high)[0],
            figure(row, "value"),
        ]
        for row in swaying
    ]
    if rows:
        headings: list[Heading] = ["Result", "Participant", Numeric("With everybody"), Numeric("Without them")]
        yield Table("Does one soldier drive a result?", headings, rows, source="soldier_influence", most=10)


def _intake(log: list[Row]) -> Iterator[Table]:
    if not log:
        return
    entries = grouped(sorted(log, key=lambda row: row.level != "warning"), "level", "message")
    rows: list[list[Cell]] = [
        [
            Detailed(
                sentence(typeset(message)),
                series(dict.fromkeys(", ".join(filter(None, [row.file, row.sheet])) for row in own), 3),
            ),
            "Yes" if level == "warning" else "No",
        ]
        for (level, message), own in entries.items()
    ]
    headings: list[Heading] = ["Entry", Numeric("Needs checking")]
    yield Table("What was guessed or skipped in reading?", headings, rows, source="intake_log", most=20)


def _lacks(results: Results, analysis_notes: list[Row]) -> Iterator[Text]:
    for subject, table in (("effectiveness", "effectiveness"), ("availability", "standby_worksheet")):
        if not results.rows(table):
            yield from (
                Text(typeset(note.message), f"{heading(subject)}.")
                for note in results.rows("measure_notes", subject=subject)
            )
    not_run = [note for note in analysis_notes if note.lack and not is_log_alone(results)]
    for subject, notes in grouped(not_run, "subject").items():
        needs = (typeset(note.lack) for note in notes)
        yield Text(" ".join(map(sentence, needs)), f"{heading(subject)}.")
