"""How the results moved as data came in."""

from collections.abc import Iterator

from manprint.report.blocks import Block, Chart, Panel, in_pairs
from manprint.report.charts import Line, Plot
from manprint.report.results import Results, Row
from manprint.report.sections.measures import main_condition, measure_name, under
from manprint.report.wording import with_interval

_MOST_MARKED = 30


def trend(results: Results) -> Iterator[Block]:
    histories = [(name, rows) for name, rows in _histories(results) if len(rows) > 1]
    if not histories:
        return
    (first,) = results.query("SELECT min(started_at) AS started_at FROM runs")
    days = dict.fromkeys(f"{run.started_at:%Y-%m-%d}" for run in (first, results.run))
    yield Chart(
        "Have the results settled?",
        [_panel(name, rows, in_pairs(histories)) for name, rows in histories],
        answer=" ".join(_told(name, rows) for name, rows in histories),
        note=f"Runs of {' to '.join(days)}, each with the worksheets, settings and confidence that it had then. Bands: "
        "the interval, where there was one.",
    )


def _histories(results: Results) -> Iterator[tuple[str, list[Row]]]:
    if conditions := results.rows("effectiveness"):
        row = main_condition(conditions)
        measure, prefix = ("p_soldier", "p_soldier_") if row.e is None else ("e", "")
        name = measure_name(measure) + under(row.condition)
        yield name, _history(results, "effectiveness", measure, prefix, row.condition)
    for row in results.rows("availability")[:1]:
        yield "A_M", _history(results, "availability", "a_m", "", row.condition)


def _history(results: Results, table: str, measure: str, prefix: str, condition: str) -> list[Row]:
    return results.query(
        f"SELECT run_id, {measure} AS value, {prefix}ci_low AS low, {prefix}ci_high AS high FROM history.{table} "
        f"WHERE condition = ? AND {measure} IS NOT NULL ORDER BY run_id",
        condition,
    )


def _told(name: str, rows: list[Row]) -> str:
    first, last = (f"{with_interval(row.value, row.low, row.high)} in run {row.run_id}" for row in (rows[0], rows[-1]))
    return f"{name} went from {first} to {last}."


def _panel(name: str, rows: list[Row], across: int) -> Panel:
    line = Line.through(rows, "run_id", band=("low", "high"), marked=len(rows) <= _MOST_MARKED)
    return Panel(Plot("Run", name, [line], y_range=(0, 1), whole_x=True).svg(across), _told(name, rows))
