"""Performance trial by trial."""

from collections.abc import Iterator

from manprint.report.blocks import Chart, Panel, in_pairs
from manprint.report.charts import Line, Plot
from manprint.report.palette import KeyEntry
from manprint.report.results import Results, Row, column
from manprint.report.sections.measures import time_unit, under
from manprint.report.wording import quoted, series, shortened
from manprint.vocabulary import WHOLE_TEST

_MOST_PANELS, _PANELS_WITH_NO_TREND = 4, 2
_TIME_COLUMNS = ("mean_time_s", "time_ci_low", "time_ci_high")


def learning(results: Results, *, of_maintainers: bool = False) -> Iterator[Chart]:
    """The curves with the clearest trends, among those of the operators or of the maintainers."""
    activities = {f"{row.equipment}/{row.activity}" for row in results.rows("standby_worksheet")}
    trends = [row for row in results.rows("learning_trends") if (row.item in activities) == of_maintainers]
    trends.sort(key=lambda row: (not row.is_shown, row.p_value))
    shown = [row for row in trends if row.is_shown]
    drawn = shown[:_MOST_PANELS] or trends[:_PANELS_WITH_NO_TREND]
    if not drawn:
        return
    curves = [results.rows("learning_curves", condition=row.condition, item=row.item) for row in drawn]
    practised = any(point.is_practice for curve in curves for point in curve)
    names = list(dict.fromkeys(quoted(row.item) for row in shown))
    yield Chart(
        "Are the soldiers still learning?",
        [_panel(trend, curve, in_pairs(drawn)) for trend, curve in zip(drawn, curves, strict=True)],
        [KeyEntry("Trials before this are set aside as practice", "level")] * practised,
        answer=f"Performance changes from trial to trial at {series(names[:_MOST_PANELS])}"
        f"{', and more' * (len(names) > _MOST_PANELS)}, so the verdicts that rest on it are provisional."
        if shown
        else "No task shows a clear change with practice.",
        note=f"Each point is the mean of the soldiers at that trial, and the band is its {results.interval_name}."
        + " The tasks that come nearest to a change are drawn." * (not shown),
        is_detail=not shown,
    )


def _panel(trend: Row, curve: list[Row], across: int) -> Panel:
    trials, most = column(curve, "trial"), None
    if trend.measure == "p_success":
        line, label, most = Line.through(curve, "trial", "p_success", marked=True), "Chance of success", 1.03
    else:
        unit, size = time_unit(max(point.mean_time_s or 0 for point in curve))
        mean, low, high = ([each and each / size for each in column(curve, name)] for name in _TIME_COLUMNS)
        line, label = Line(trials, mean, low, high, marked=True), f"Mean time ({unit})"
    practice = [point.trial + 0.5 for point in curve if point.is_practice][-1:]
    plot = Plot("Each soldier's trial", label, [line], uprights=practice, y_range=(0, most), whole_x=True)
    title = shortened(trend.item) + ("" if trend.condition == WHOLE_TEST else f", {trend.condition}")
    way = ("rises" if trend.change > 0 else "falls") if trend.is_shown else "shows no clear trend"
    return Panel(plot.svg(across), f"{label} at {quoted(trend.item)}{under(trend.condition)} {way}.", title)
