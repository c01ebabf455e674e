"""Measured figures as rows of `fitted_parameters`, with their joint covariance."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from manprint.measures.intervals import (
    counted_total_interval,
    missing_reason,
    probability_interval,
    symmetric_interval,
    time_interval,
)
from manprint.measures.measured import Measured
from manprint.tables import Tables
from manprint.tables.fits import FITTED_PARAMETERS, PARAMETER_LOADINGS

_INTERVALS = {"logit": probability_interval, "log": time_interval, "identity": symmetric_interval}
_MOST_DEGREES_OF_FREEDOM = 1e6


class Estimates:
    """Collects the parameters. Each method's `columns` are further columns of the row."""

    def __init__(self, confidence: float) -> None:
        self._confidence = confidence
        self._rows: dict[str, dict[str, Any]] = {}
        self._soldier_loadings: dict[str, np.ndarray] = {}
        self._other_loadings: dict[str, dict[Hashable, float]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._rows

    def given(self, name: str, value: float, method: str, **columns: Any) -> None:
        self._add(name, {"estimate": value, "method": method, "sampling": "given"} | columns)

    def unusable(self, name: str, reason: str, **columns: Any) -> None:
        self._add(name, {"method": reason, "sampling": "unusable"} | columns)

    def rate(self, name: str, count: float, exposure: float, **columns: Any) -> None:
        """A Poisson count over an exposure."""
        figure = Measured(count / exposure, independent={name: math.sqrt(count) / exposure})
        row: dict[str, Any] = {
            "estimate": figure.value,
            "method": "Poisson count; Jeffreys interval",
            "sampling": "gamma",
        }
        row |= counted_total_interval(figure, self._confidence, 1 / exposure).columns()
        self._add(name, row | {"sample_size": count, "exposure": exposure} | columns)

    def measured(self, name: str, figure: Measured, scale: str, method: str, **columns: Any) -> None:
        value = figure.value
        row: dict[str, Any] = {"estimate": value, "method": method, "scale": scale} | columns
        interval = _INTERVALS[scale](figure, self._confidence).unless_flat()
        row |= interval.columns()
        if math.isnan(interval.low) and interval.note:
            row["method"] = f"{method}. {interval.note}"
        if scale == "logit" and value in (0, 1) and not figure.summaries:
            row |= (
                {"sampling": "bound", "sample_size": figure.trials}
                if figure.trials < math.inf
                else {"sampling": "given"}
            )
        elif missing_reason(figure):
            row |= {"sampling": "unknown"}
        elif scale == "log" and value == 0:
            row |= {"sampling": "given"}
        else:
            slope = 1.0 if scale == "identity" else 1 / value if scale == "log" else 1 / (value * (1 - value))
            row |= {"sampling": "t"} | self._load(name, figure * slope)
        self._add(name, row)

    def tables(self) -> Tables:
        names = list(self._soldier_loadings)
        shared = np.array([self._soldier_loadings[name] for name in names]).reshape(len(names), -1 if names else 0)
        if shared.shape[1] > len(names):
            # More soldiers than parameters: a smaller factor gives the same covariance.
            shared = np.linalg.qr(shared.T).R.T
        rows, sources = np.nonzero(shared)
        soldiers = pd.DataFrame(
            {"name": np.array(names, dtype=object)[rows], "source": sources, "loading": shared[rows, sources]}
        )
        numbers: dict[Hashable, int] = {}
        others = [
            {"name": name, "source": shared.shape[1] + numbers.setdefault(source, len(numbers)), "loading": loading}
            for name, loadings in self._other_loadings.items()
            for source, loading in loadings.items()
            if loading
        ]
        loadings = pd.concat([PARAMETER_LOADINGS.frame(soldiers), PARAMETER_LOADINGS.frame(others)], ignore_index=True)
        return {FITTED_PARAMETERS.name: FITTED_PARAMETERS.frame(self._rows.values()), PARAMETER_LOADINGS.name: loadings}

    def _load(self, name: str, figure: Measured) -> dict[str, float]:
        """Keeps the loadings, so that a draw with Student's t gives the figure's own interval."""
        degrees_of_freedom, level = min(figure.degrees_of_freedom, _MOST_DEGREES_OF_FREEDOM), (1 + self._confidence) / 2
        to_student = float(special.ndtri(level) / special.stdtrit(degrees_of_freedom, level))
        others = {source: each * to_student for source, each in figure.independent.items()}
        chance = figure.binomial_variance * to_student**2
        if chance > figure.soldier_variance:
            top_up = to_student * math.sqrt(1 - figure.soldier_variance / chance)
            others |= {source: each * top_up for source, each in figure.binomial.items()}
        if figure.soldiers is not None:
            self._soldier_loadings[name] = figure.soldiers
        self._other_loadings[name] = others
        variance = figure.soldier_variance + sum(each**2 for each in others.values())
        return {"standard_error": math.sqrt(variance), "degrees_of_freedom": degrees_of_freedom}

    def _add(self, name: str, row: dict[str, Any]) -> None:
        self._rows[name] = {"name": name, "quantity": name.partition("/")[0]} | row
