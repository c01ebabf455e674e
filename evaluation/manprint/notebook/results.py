"""Tables by name, which also say what matters in them."""

import html
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = ["measure", "subject", "estimate", "ci_low", "ci_high", "verdict"]
_MOST_ROWS_SHOWN, _MOST_PANELS, _MOST_ROWS_IN_A_PANEL = 20, 8, 12
_MAIN_PARAMETERS = ("p_soldier", "p_success", "task_time", "failure_rate", "repair_time", "p_m")


class ResultTables(dict[str, pd.DataFrame]):
    """A dict of pandas frames by table name, with a summary and a plot of its main figures."""

    def summary(self) -> pd.DataFrame:
        """The main figures, one to a row: `measure`, `subject`, `estimate`, `ci_low`, `ci_high` and `verdict`.

        They are E, A_M, mean times between failures, questionnaires' scores and the requirements; for models alone, the
        measures of each whole model; for a fit alone, the main parameters.
        The intervals are at the study's confidence.
        """
        return self._figures().reindex(columns=_COLUMNS)

    def plot(self) -> "Figure":
        """Draws the figures of `summary` with their intervals, a panel for each measure, and returns the figure."""
        from matplotlib import pyplot

        panels = list(self._figures().dropna(subset="estimate").groupby("measure", sort=False))
        if not panels:
            raise ValueError("these results have no figure to plot; their tables of notes say why")
        heights = [min(len(rows), _MOST_ROWS_IN_A_PANEL) + 0.4 for _, rows in panels[:_MOST_PANELS]]
        size = (7.5, 0.26 * sum(heights) + 0.6 * len(heights) + 0.3)
        figure, axes = pyplot.subplots(
            len(heights), figsize=size, height_ratios=heights, squeeze=False, layout="constrained"
        )
        for panel, (measure, rows) in zip(axes[:, 0], panels, strict=False):
            _draw(panel, str(measure), rows)
        if len(panels) > _MOST_PANELS:
            figure.supxlabel(f"The first {_MOST_PANELS} of {len(panels)} measures; summary() has all", size="small")
        return figure

    def __repr__(self) -> str:
        rows = self._shown()
        return "\n\n".join([*([rows.to_string(index=False)] if len(rows) else []), textwrap.fill(self._footer(), 100)])

    def _repr_html_(self) -> str:
        rows = self._shown()
        return f"{rows.to_html(index=False) if len(rows) else ''}<p>{html.escape(self._footer())}</p>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _shown(self) -> pd.DataFrame:
        rows = self.summary().head(_MOST_ROWS_SHOWN).dropna(axis="columns", how="all")
        return rows.map(lambda value: f"{value:.4g}" if isinstance(value, float) else value, "ignore").fillna("")

    def _footer(self) -> str:
        more = len(self.summary()) - _MOST_ROWS_SHOWN
        filled = ", ".join(name for name, frame in self.items() if len(frame)) or "none"
        lead = f"summary() has {more:,} more. " if more > 0 else ""
        return f"{lead}Tables with rows: {textwrap.shorten(filled, 400, placeholder=' ... (see keys())')}."

    def _figures(self) -> pd.DataFrame:
        tables = {name: frame for name, frame in self.items() if len(frame)}
        parts = list(_of_the_test(tables)) or list(_of_models(tables)) or list(_of_the_fit(tables))
        kept = [part.reindex(columns=[*_COLUMNS, "threshold"]) for part in parts]
        return pd.concat(kept, ignore_index=True) if kept else pd.DataFrame(columns=_COLUMNS)


def _of_the_test(tables: dict[str, pd.DataFrame]) -> Iterator[pd.DataFrame]:
    if (rows := tables.get("effectiveness")) is not None:
        rows, has_e = rows.assign(subject=rows["condition"]), rows["e"].notna()
        yield rows[has_e].assign(measure="E", estimate=rows["e"][has_e])
        rows = rows[~has_e]
        ends = {end: rows[f"p_soldier_{end}"] for end in ("ci_low", "ci_high")}
        yield rows.assign(measure="P_soldier", estimate=rows["p_soldier"], **ends)
    if (rows := tables.get("availability")) is not None:
        rows = rows.assign(subject=rows["condition"])
        yield rows.assign(measure="A_M", estimate=rows["a_m"])
        yield rows.assign(measure="A_o", estimate=rows["a_o"], ci_low=rows["a_o_ci_low"], ci_high=rows["a_o_ci_high"])
    if (rows := tables.get("reliability")) is not None:
        rows = rows[rows["is_main"] & (rows["causes"] == "all")]
        measure = rows["measure"].str.upper() + " (" + rows["unit"] + ")"
        yield rows.assign(measure=measure, subject=rows["phase"], estimate=rows["value"])
    if (rows := tables.get("survey_scores")) is not None:
        subject = rows[["condition", "task", "design", "data_set"]].agg(lambda row: ", ".join(row.dropna()), axis=1)
        yield rows.assign(measure=rows["title"], subject=subject, estimate=rows["value"])
    if (rows := tables.get("requirements")) is not None:
        subject = rows["measure"] + " " + rows["bound"] + " " + rows["threshold"].map("{:g}".format)
        verdict = rows["verdict"].mask(rows["provisional"], rows["verdict"] + " (provisional)")
        yield rows.assign(measure=rows["name"], subject=subject, verdict=verdict)


def _of_models(tables: dict[str, pd.DataFrame]) -> Iterator[pd.DataFrame]:
    if (rows := tables.get("model_results")) is not None:
        rows = rows[rows["entity"] == rows.groupby(["model", "case_name"])["entity"].transform("first")]
        varying = [name for name in ("model", "case_name", "method") if rows[name].nunique() > 1] or ["entity"]
        yield rows.assign(subject=rows[varying].agg(", ".join, axis="columns"), estimate=rows["value"])


def _of_the_fit(tables: dict[str, pd.DataFrame]) -> Iterator[pd.DataFrame]:
    if (rows := tables.get("fitted_parameters")) is not None:
        for quantity in _MAIN_PARAMETERS:
            own = rows[rows["quantity"] == quantity]
            yield own.assign(
                measure=quantity, subject=own["name"].str.removeprefix(quantity).str[1:].replace("", "all")
            )


def _draw(axes: "Axes", measure: str, rows: pd.DataFrame) -> None:
    from manprint.report import palette

    cut = f" (the first {_MOST_ROWS_IN_A_PANEL} of {len(rows)})" if len(rows) > _MOST_ROWS_IN_A_PANEL else ""
    rows = rows.head(_MOST_ROWS_IN_A_PANEL)
    places = range(len(rows))
    axes.hlines(places, rows["ci_low"], rows["ci_high"], color=palette.BLUE, linewidth=3)
    axes.plot(rows["estimate"], places, "o", color=palette.NAVY)
    axes.plot(rows["threshold"], places, "|", color=palette.RUST, markersize=16, markeredgewidth=2)
    axes.set_yticks(places, [textwrap.shorten(each, 50) for each in rows["subject"]], parse_math=False)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    verdicts = "".join(f": {verdict}" for verdict in rows["verdict"].dropna())
    axes.set_title(measure + verdicts + cut, loc="left", size="medium", weight="bold", parse_math=False)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.tick_params(left=False)
