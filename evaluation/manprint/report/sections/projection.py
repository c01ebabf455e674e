"""The `projection` model: E and A_M with other soldiers."""

from collections.abc import Iterator

from manprint.report.blocks import Block, Cell, Heading, Numeric, Table
from manprint.report.results import Results, Row, grouped, having
from manprint.report.sections.measures import measure_under
from manprint.report.sections.model_results import result_cell
from manprint.report.strips import Dot, Scale


def projection(results: Results, model: Row) -> Iterator[Block]:
    rows = results.rows("model_results", model=model.model)
    operators = having(rows, measure="e") or having(rows, measure="p_soldier")
    shown = [(own[0].measure, own[0].entity) for own in (operators, having(rows, measure="a_m")) if own]
    headings: list[Heading] = ["Case"]
    for measure, entity in shown:
        headings += [Scale(measure_under(measure, entity), (0, 0.5, 1), width=50 // len(shown)), Numeric("Mean")]
    cells: list[list[Cell]] = []
    for case, own in grouped(rows, "case_name").items():
        cells.append([case])
        for measure, entity in shown:
            row = next(iter(having(own, measure=measure, entity=entity)), None)
            cells[-1] += [row and Dot(row.value, row.ci_low, row.ci_high), result_cell(row)]
    yield Table(
        "What would the results be in each case?",
        headings,
        cells,
        note="The table model_results has every condition, and how much one period differs from the next.",
        simulated=True,
        source="model_results",
    )
