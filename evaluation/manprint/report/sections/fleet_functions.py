"""A fleet's functions: whether a system keeps each through the mission, and how many have it over time."""

from collections.abc import Iterator

from manprint.report.blocks import Block, Cell, Chart, Detailed, Numeric, Panel, Table, in_pairs
from manprint.report.charts import Line, Plot
from manprint.report.palette import PENS, KeyEntry
from manprint.report.results import Results, Row, distinct, grouped, having
from manprint.report.sections.measures import figure
from manprint.report.sections.model_results import in_case
from manprint.report.wording import chance, percent, quoted, series

_MOST_CAUSES, _MOST_PANELS = 3, 4


def functions(results: Results, model: Row, case: str | None) -> Iterator[Block]:
    """Left out where operability is all that a system has and hardly any keeps it, as over a long run."""
    where = {"model": model.model, "case_name": case}
    rows = [row for row in results.rows("fleet_functions", scope="type", **where) if row.kept is not None]
    if len(rows) > len(distinct(rows, "entity")) or any(0.01 < row.kept < 1 for row in rows):
        yield _kept(rows, results.rows("fleet_function_losses", **where), in_case(model, case))
        yield from _levels(results.rows("fleet_partial_levels", scope="type", **where), in_case(model, case))
        yield from _over_time(results.rows("fleet_function_timeline", **where), in_case(model, case))


def _kept(rows: list[Row], losses: list[Row], in_its_case: str) -> Table:
    rows = sorted(rows, key=lambda row: row.kept)
    causes = grouped(losses, "entity", "function")
    cells: list[list[Cell]] = [
        [
            Detailed(row.function, row.entity),
            figure(row, "kept", "kept_"),
            percent(1 - row.red),
            ", ".join(
                f"{each.cause} ({percent(each.share)})"
                for each in causes.get((row.entity, row.function), [])[:_MOST_CAUSES]
            ),
        ]
        for row in rows
    ]
    return Table(
        f"Does a system keep its functions throughout{in_its_case}?",
        ["Function", Numeric("Chance of keeping it"), Numeric("Time available"), "Most often first lost to"],
        cells,
        answer=f"The hardest to keep is {quoted(rows[0].function)} of {quoted(rows[0].entity)}, "
        f"with a chance of {chance(rows[0].kept)}.",
        note="A function is kept if it is never wholly lost, however soon a repair would bring it back.",
        simulated=True,
        source="fleet_functions",
        most=12,
    )


def _levels(rows: list[Row], in_its_case: str) -> Iterator[Table]:
    if rows:
        yield Table(
            f"How long are functions at a partial level{in_its_case}?",
            ["Function", "Level", Numeric("Share of the time")],
            [[Detailed(row.function, row.entity), row.level, figure(row, "share")] for row in rows],
            simulated=True,
            source="fleet_partial_levels",
            most=12,
        )


def _over_time(rows: list[Row], in_its_case: str) -> Iterator[Chart]:
    """A panel for each type that has several functions. A function has the same pen in all of them."""
    types = {name: own for name, own in grouped(rows, "entity").items() if len(distinct(own, "function")) > 1}
    drawn = list(types.items())[:_MOST_PANELS]
    pens = dict(zip(distinct((row for _, own in drawn for row in own), "function"), PENS, strict=False))
    panels, keys = [], dict[str, KeyEntry]()
    for name, own in drawn:
        curves = {
            function: having(own, function=function) for function in distinct(own, "function") if function in pens
        }
        lines = [
            Line.through(curve, "time", "availability", None, pen=pens[function], label=function)
            for function, curve in curves.items()
        ]
        keys |= {line.label: line.key for line in lines}
        ends = series(f"{function} at {chance(curve[-1].availability)}" for function, curve in curves.items())
        plot = Plot("Time since the start (h)", "Share that have it", lines, y_range=(None, 1.002))
        panels.append(Panel(plot.svg(in_pairs(drawn)), f"{name} ends with {ends}.", name))
    if panels:
        yield Chart(
            f"How many systems have each function over time{in_its_case}?",
            panels,
            list(keys.values()),
            note="Lines are means. A partly available function counts. The rest are in fleet_function_timeline.",
            simulated=True,
        )
