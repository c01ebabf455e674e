"""The handbook's straight lines on aptitude, as figures that carry each soldier's influence."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from manprint.analyses.answers import spelled
from manprint.analyses.evidence import Evidence
from manprint.fits.regression import Regression
from manprint.fits.responses import Response, regress_points
from manprint.measures.measured import Measured
from manprint.measures.observations import Observations
from manprint.study.population import round_scores
from manprint.vocabulary import COMPOSITE_MEAN, COMPOSITE_SD, COMPOSITES


@dataclass(frozen=True)
class AptitudeLine:
    points: pd.DataFrame
    """`value` and `score` by participant."""
    regression: Regression

    @classmethod
    def through(cls, points: pd.DataFrame) -> "AptitudeLine | None":
        """None if the points fix no line, or one soldier alone fixes it."""
        regression = regress_points(points, "linear")
        return (
            cls(points, regression) if regression.status == "ok" and np.isfinite(regression.influences).all() else None
        )

    def at(self, score: float, observations: Observations) -> Measured:
        fit = self.regression
        influences = observations.spread(self.points.index, fit.influences @ [1, score])
        return Measured(fit.intercept + fit.slope * score, influences, fit.degrees_of_freedom)

    def covers(self, score: float) -> bool:
        scores = self.points["score"].to_numpy()
        return bool(scores.min() <= score <= scores.max())


def response_values(evidence: Evidence, response: str) -> pd.Series:
    """By participant."""
    measures = evidence.tables["soldier_measures"]
    return measures[measures["response"] == response].set_index("participant")["value"]


def lines_of(evidence: Evidence, response: str) -> dict[str, AptitudeLine]:
    """The response's usable lines, by aptitude score."""
    values = Response(response, "linear", response_values(evidence, response))
    lines = {name: AptitudeLine.through(values.points(scores)) for name, scores in evidence.scores.items()}
    return {name: line for name, line in lines.items() if line and name != response}


def chosen_composites(asked: tuple[str, ...], usable: Iterable[str]) -> list[str]:
    usable = list(dict.fromkeys(usable))
    found = (spelled("regression on", name, usable, "composites", at) for at, name in enumerate(asked))
    return list(dict.fromkeys(found)) or usable


def on_scale_of(composite: str, scores: tuple[float, ...], line: AptitudeLine) -> list[float]:
    """AFQT takes the percentiles of these composite scores, and a study's own predictor the range that was tested."""
    if composite in COMPOSITES:
        return list(scores)
    if composite != "AFQT":
        return round_scores(line.points["score"].min(), line.points["score"].max())
    percentiles = 100 * special.ndtr((np.array(scores) - COMPOSITE_MEAN) / COMPOSITE_SD)
    return list(dict.fromkeys(percentiles.round().tolist()))
