"""The `projection` model: E and A_M with other soldiers."""

from collections.abc import Iterator

from manprint.report.blocks import Answer, Block, Cell, Heading, Numeric, Table
from manprint.report.results import Results, Row, grouped, having
from manprint.report.sections.measures import measure_name, measure_under, under
from manprint.report.sections.model_results import result_cell, result_dot, result_text
from manprint.report.strips import Scale
from manprint.report.wording import quoted

_UNMOVED = "not moved"
_MOST_OPEN = 10


def projection(results: Results, model: Row) -> Iterator[Block]:
    rows = results.rows("model_results", model=model.model)
    operators = having(rows, measure="e") or having(rows, measure="p_soldier")
    shown = [(own[0].measure, own[0].entity) for own in (operators, having(rows, measure="a_m")) if own]
    cases = grouped(rows, "case_name")
    headings: list[Heading] = ["Case"]
    cells: list[list[Cell]] = [[case] for case in cases]
    for measure, entity in shown:
        found = [next(iter(having(own, measure=measure, entity=entity)), None) for own in cases.values()]
        moved = [row if not at or _differs(row, found[0]) else None for at, row in enumerate(found)]
        dots = [result_dot(row) for row in moved]
        headings += [Scale.around(measure_under(measure, entity), dots, 54 // len(shown)), Numeric("Mean")]
        for line, dot, row in zip(cells, dots, moved, strict=True):
            line += [dot, result_cell(row) or _UNMOVED]
    unmoved = (
        "“Not moved”: nothing behind the figure differs from the first case, as when its soldiers have no such score. "
    )
    for measure, entity in shown[:1]:
        known = [row for row in having(rows, measure=measure, entity=entity) if row.value is not None]
        known.sort(key=lambda row: row.value)
        ends = dict.fromkeys(f"{result_text(row)} for {quoted(row.case_name)}" for row in (*known[:1], *known[-1:]))
        verb = "runs from" if len(ends) > 1 else "is"
        yield Answer(f"The estimate of {measure_name(measure)}{under(entity)} {verb} {' to '.join(ends)}.", True)
    yield Table(
        "What would the results be in each case?",
        headings,
        cells,
        note=unmoved
        * any(_UNMOVED in line for line in cells)
        + "The model fits its own curves to the test, so its figures can differ a little from those of earlier "
        "sections. The table model_results has every condition.",
        simulated=True,
        source="model_results",
        is_detail=len(cells) > _MOST_OPEN,
    )


def _differs(row: Row | None, first: Row | None) -> bool:
    """Cases share their random numbers, so the same inputs give the very same mean."""
    return row is None or first is None or row.value != first.value or row.value in (0, 1)
