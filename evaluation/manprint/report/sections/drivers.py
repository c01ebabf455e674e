"""What fixing each thing would gain."""

from collections.abc import Iterator

from manprint.report.blocks import Cell, Numeric, Table
from manprint.report.palette import BLUE, fill
from manprint.report.results import Results
from manprint.report.sections.measures import figure, measure_name, under
from manprint.report.strips import Bar, Scale
from manprint.report.wording import capitalised, quoted


def drivers(results: Results, measures: tuple[str, ...]) -> Iterator[Table]:
    ranked = [
        row for row in results.rows("high_drivers") if row.measure in measures and row.overall_rank and row.gain > 0
    ]
    if not ranked:
        return
    ranked.sort(key=lambda row: row.rank)
    name = measure_name(ranked[0].measure)
    rows: list[list[Cell]] = [
        [
            capitalised(row.fix),
            Bar.of(row.gain, fill("Gain", BLUE), row.ci_low, row.ci_high),
            figure(row, "gain", signed=True),
        ]
        for row in ranked
    ]
    yield Table(
        f"What would raise {name} most{under(ranked[0].condition)}?",
        [
            "Change",
            Scale.spanning(f"Gain in {name}", (row.ci_high or row.gain for row in ranked), width=32),
            Numeric("Gain"),
        ],
        rows,
        answer=f"The most is to be gained at {quoted(ranked[0].item)}.",
        note="Each is the most that this change alone could give. The gains do not add up.",
        source="high_drivers",
        most=5,
    )
