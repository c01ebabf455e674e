"""The human factors, safety and health domains: what a design, a time limit or a hazard does to the results."""

from collections.abc import Callable, Iterator

from manprint.report.blocks import Block, Cell, Chart, Detailed, Group, Numeric, Panel, Table, in_pairs, remarks
from manprint.report.charts import Line, Plot
from manprint.report.palette import PENS, REFERENCE, KeyEntry
from manprint.report.results import Results, Row, column, distinct, grouped, having
from manprint.report.sections.measures import (
    TIMES,
    duration,
    figure,
    headline_rows,
    measure_name,
    measure_under,
    time_unit,
)
from manprint.report.strips import Dot, Scale
from manprint.report.wording import chance, counted, estimate, percent, quoted, shortened

_MOST_CURVES = 4


def human_factors(results: Results) -> Iterator[Block]:
    yield from _comparison(
        results,
        "Which design does better?",
        ("First", "Second"),
        results.rows("design_comparisons"),
        lambda row: (
            f"{row.baseline_design}, then {row.design}"
            + (f": the change is over the {counted(row.pairs, 'soldier')} who used both" if row.pairs else "")
        ),
    )
    changes = results.rows("task_changes")
    yield from _comparison(
        results, "What would a change to a task do?", ("As tested", "Changed"), changes, lambda row: row.name
    )
    standards = results.rows("time_standards")
    yield from _comparison(
        results, "What do the time limits cost?", ("No limit", "Within limits"), standards, lambda _: ""
    )
    yield from _time_limits(results)
    yield from _findings(results.rows("annotated_findings"))


def safety(results: Results) -> Iterator[Block]:
    yield from _comparison(
        results,
        "What would removing the hazard do?",
        ("As tested", "Without it"),
        results.rows("hazard_effects", trials="untouched"),
        lambda row: row.hazard,
    )


def health(results: Results) -> Iterator[Block]:
    yield from _comparison(
        results,
        "What if a backup has to take over?",
        ("As tested", "With backup"),
        results.rows("backup_effects", soldiers="mixed"),
        lambda row: f"{row.name}: the backup takes over {percent(row.probability)} of the time",
    )


def _comparison(
    results: Results, title: str, sides: tuple[str, str], rows: list[Row], subject: Callable[[Row], str]
) -> Iterator[Block]:
    """Every what-if: the whole system's figures, and then those of the tasks that changed."""
    subjects: dict[str, list[Row]] = {}
    for row in rows:
        subjects.setdefault(subject(row), []).append(row)
    subjects = {name: _worth_showing(own) for name, own in subjects.items()}
    shown = [row for own in subjects.values() for row in own]
    if not shown:
        return
    cells: list[list[Cell] | Group] = []
    for name, own in subjects.items():
        cells += [Group(name)] if name else []
        cells += map(_comparison_row, own)
    ends = [end for row in shown if row.measure not in TIMES for end in (row.change, row.ci_low, row.ci_high)]
    scale = Scale.spanning("Change in probability", ends, width=30)
    yield Table(
        title,
        ["Measure", *map(Numeric, sides), scale, Numeric("Change")],
        cells,
        note=f"Where the {results.interval_name} takes in zero, the test cannot tell the change from none."
        if any(row.ci_low is not None for row in shown)
        else "",
    )
    yield from remarks([*column(shown, "note"), *column(shown, "interval_note")], title="")


def _worth_showing(rows: list[Row]) -> list[Row]:
    items = [row for row in rows if row.item is not None]
    first = [row for own in grouped(items, "item", "measure").values() for row in own[:1]]
    return [*headline_rows(rows), *(row for row in first if row.change)] or first


def _comparison_row(row: Row) -> list[Cell]:
    label = measure_under(row.measure, row.condition)
    if limit := getattr(row, "limit_s", None):
        label += f", within {duration(limit)}"
    return [
        label if row.item is None else Detailed(row.item, label),
        estimate(row.baseline, row.baseline_ci_low, row.baseline_ci_high)[0],
        estimate(row.value, row.value_ci_low, row.value_ci_high)[0],
        None if row.measure in TIMES else Dot(row.change, row.ci_low, row.ci_high, level=0),
        figure(row, "change", signed=True),
    ]


def _time_limits(results: Results) -> Iterator[Chart]:
    points = results.rows("time_limit_curves")
    if not points:
        return
    conditions = distinct(points, "condition")[:3]
    tasks = list(grouped((row for row in points if row.condition in conditions), "task").items())
    tasks.sort(key=lambda each: not any(column(each[1], "is_standard")))
    key = [KeyEntry(condition, "line", PENS[at]) for at, condition in enumerate(conditions)]
    if any(column(points, "is_standard")):
        key.append(KeyEntry("The stated limit", "level", REFERENCE))
    drawn, whole = tasks[:_MOST_CURVES], len(tasks) <= _MOST_CURVES and len(distinct(points, "condition")) <= 3
    yield Chart(
        f"How does {measure_name(points[0].measure)} depend on the time allowed?",
        [_time_panel(task, rows, conditions, in_pairs(drawn)) for task, rows in drawn],
        key,
        note=f"One task's limit varies while the others keep theirs. Bands: the {results.interval_name}."
        + ("" if whole else " The table time_limit_curves has the other tasks and conditions."),
    )


def _time_panel(task: str, rows: list[Row], conditions: list[str], across: int) -> Panel:
    rows = sorted(rows, key=lambda row: row.limit_s)
    unit, size = time_unit(rows[-1].limit_s)
    lines = [
        Line(
            "",
            [row.limit_s / size for row in own],
            *(column(own, name) for name in ("value", "ci_low", "ci_high")),
            PENS[at],
        )
        for at, condition in enumerate(conditions)
        if (own := having(rows, condition=condition))
    ]
    name, first = measure_name(rows[0].measure), having(rows, condition=rows[0].condition)
    limits = [limit / size for limit in distinct(having(rows, is_standard=True), "limit_s")]
    plot = Plot(f"Time limit ({unit})", name, lines, uprights=limits, y_range=(0, 1))
    ends = (f"{chance(row.value)} at {duration(row.limit_s)}" for row in (first[0], first[-1]))
    told = f"As the limit on {quoted(task)} grows, {name} under {quoted(first[0].condition)} goes from {' to '.join(ends)}."
    return Panel(plot.svg(across, 1.75), told, shortened(task))


def _findings(findings: list[Row]) -> Iterator[Table]:
    if not findings:
        return
    ordered = sorted(findings, key=lambda row: (row.source != "finding", -row.mentions))
    rows: list[list[Cell]] = [
        [
            Detailed(shortened(row.finding, 400), _origin(row)),
            ", ".join(filter(None, [row.task, row.equipment, row.activity, row.design])),
            figure(row, "p_success"),
        ]
        for row in ordered
    ]
    yield Table(
        "What did the observers see?",
        ["Finding", "Concerns", Numeric("Its success")],
        rows,
        source="annotated_findings",
        most=15,
    )


def _origin(row: Row) -> str:
    if row.source == "finding":
        return row.category or ""
    return f"Noted in {counted(row.mentions, 'trial')}" + (
        f", of which {row.failures:,} failed" if row.failures else ""
    )
