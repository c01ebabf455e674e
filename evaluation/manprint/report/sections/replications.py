"""Histograms of what single replications gave, for a model that kept them."""

import re
from collections.abc import Iterator

import numpy as np

from manprint.report.blocks import Chart, Panel, in_pairs
from manprint.report.charts import Histogram
from manprint.report.results import Results, Row
from manprint.report.sections.model_results import first_case, in_case
from manprint.report.wording import heading, how_many, number

_MOST_PANELS, _MOST_BARS = 6, 30
_VARYING = """
    SELECT entity, measure, list(value) AS singles FROM model_replications
    WHERE model = ? AND case_name = ? AND isfinite(value)
    GROUP BY entity, measure, method HAVING min(value) < max(value) ORDER BY min(rowid) LIMIT ?
"""


def histograms(results: Results, model: Row) -> Iterator[Chart]:
    """Of the first measures that vary, in the first case."""
    case = first_case(results, model)
    if rows := results.query(_VARYING, model.model, case, _MOST_PANELS):
        yield Chart(
            f"How much does one replication differ from another{in_case(model, case)}?",
            [_panel(row, in_pairs(rows)) for row in rows],
            note="Each replication is one simulated mission or period, with the parameters at their estimates. "
            "Every measure and case is in model_replications.",
            simulated=True,
        )


def _panel(row: Row, across: int) -> Panel:
    singles = np.array(row.singles)
    name = re.sub(r"\bmt(bf|tr)\b", lambda word: word[0].upper(), heading(row.measure), flags=re.IGNORECASE)
    low, middle, high = map(number, np.quantile(singles, [0, 0.5, 1]).tolist())
    description = f"{name} in {how_many(len(singles))} replications: from {low} to {high}, with a median of {middle}."
    counts, edges = np.histogram(singles, _edges(singles))
    return Panel(Histogram(name, "Replications", counts, edges).svg(across), description, f"{name}: {row.entity}")


def _edges(singles: np.ndarray) -> np.ndarray:
    """A bar of counts covers a whole number of them, or some bars would hold one value more than their neighbours."""
    low, high, bars = singles.min(), singles.max(), min(int(2 * len(singles) ** (1 / 3)) + 1, _MOST_BARS)
    if (singles % 1).any():
        return np.unique(np.linspace(low, high, bars + 1))
    width = np.ceil((high - low + 1) / bars)
    return np.arange(low - 0.5, high + width, width)
