"""A stated population of soldiers: the one way to say who operates or maintains the system."""

import math
import re
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema
from scipy import special

from manprint.configuration.validation import USED_WIDELY, Record
from manprint.errors import SettingError
from manprint.names import find_name, unknown_name
from manprint.vocabulary import APTITUDES, COMPOSITE_MEAN, COMPOSITE_SD, MENTAL_CATEGORIES

_AFQT_RANGE = (0.5, 99.5)
_QUADRATURE_POINTS = 200


def _known(what: str, names: tuple[str, ...]) -> AfterValidator:
    def spelled(name: str) -> str:
        if found := find_name(name, names):
            return found
        raise ValueError(unknown_name(what, name, names))

    return AfterValidator(spelled)


def _predictor_name(name: str) -> str:
    """An ASVAB score in capitals; any other as a column is named."""
    return find_name(name, APTITUDES) or "_".join(re.findall(r"[^\W_]+", name.lower()))


def round_scores(lowest: float, highest: float) -> list[float]:
    """Four scores across the tested range of a study's own predictor, which has no standard ones."""
    decimals = max(-math.floor(math.log10((highest - lowest) / 10)), 0)
    return np.linspace(lowest, highest, 9)[1::2].round(decimals).tolist()


Aptitude = Annotated[str, Field(min_length=1), AfterValidator(_predictor_name)]
_CATEGORY_RANGES = MENTAL_CATEGORIES | {"I/II": (MENTAL_CATEGORIES["II"][0], MENTAL_CATEGORIES["I"][1])}


class Population(Record):
    """Soldiers by aptitude. `{ST: 100}` is short for soldiers who all score 100 on ST."""

    model_config = USED_WIDELY

    composite: Aptitude = "AFQT"
    """The ASVAB composite, AFQT, or one of the study's `predictors`, through which aptitude acts."""
    mean: float | None = None
    """Mean score before any cut. A composite's is 100; with no mean and no SD, AFQT is uniform on 1 to 99."""
    sd: float | None = Field(default=None, ge=0)
    """Standard deviation before any cut. A composite's is 20."""
    cut_score: float | None = None
    """Nobody scores lower than this."""
    categories: dict[
        Annotated[str, _known("mental category", tuple(_CATEGORY_RANGES))], Annotated[float, Field(ge=0)]
    ] = Field(default_factory=dict)
    """Share of each mental category, acting through AFQT. The shares add up to 1."""

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        single = {"type": "object", "additionalProperties": {"type": "number"}, "maxProperties": 1}
        return {"anyOf": [single, handler(schema)]}

    @model_validator(mode="before")
    @classmethod
    def _expand_single_score(cls, given: Any) -> Any:
        if isinstance(given, dict) and len(given) == 1:
            ((name, score),) = given.items()
            if name not in cls.model_fields and (find_name(name, APTITUDES) or isinstance(score, int | float)):
                return {"composite": name, "mean": score, "sd": 0}
        return given

    @model_validator(mode="after")
    def _is_possible(self) -> "Population":
        normal = self.mean is not None or self.sd is not None
        if "composite" not in self.model_fields_set and not self.categories:
            raise SettingError("say which score this is, such as `composite: ST`", "composite")
        if self.categories and (self.composite != "AFQT" or normal):
            raise SettingError("a mix of categories acts through AFQT, and takes no mean or sd", "categories")
        if self.categories and abs(sum(self.categories.values()) - 1) > 1e-6:
            raise SettingError(f"the shares add up to {sum(self.categories.values()):g}, not 1", "categories")
        if self.composite == "AFQT" and normal and (self.mean is None or self.sd is None):
            raise ValueError("AFQT is a percentile, so give both mean and sd, or neither")
        if self.composite not in APTITUDES and (self.mean is None or self.sd is None):
            unknown = unknown_name("ASVAB score", self.composite, APTITUDES)
            raise SettingError(
                f"one of the study's own `predictors` needs a mean and an sd, and {unknown}", "composite"
            )
        if self.composite in APTITUDES and (self.mean or 0) < 0:
            raise SettingError("should be at least 0", "mean")
        if self.share_eligible < 1e-9:
            raise SettingError("nobody in this population reaches the cut score", "cut_score")
        return self

    @property
    def share_eligible(self) -> float:
        """The share of recruits that the cut score leaves."""
        if self.cut_score is None:
            return 1.0
        if self._is_piecewise:
            return float(1 - np.interp(self.cut_score, *self._piecewise_cdf()))
        mean, sd = self._normal()
        return float(special.ndtr((mean - self.cut_score) / sd)) if sd else float(mean >= self.cut_score)

    def scores(self, uniforms: np.ndarray) -> np.ndarray:
        """The scores at these quantiles, so that populations can share random numbers."""
        share_above = np.clip((1 - uniforms) * self.share_eligible, 1e-300, 1 - 1e-16)
        if self._is_piecewise:
            edges, below = self._piecewise_cdf()
            return np.interp(1 - share_above, below, edges)
        mean, sd = self._normal()
        scores = mean - sd * special.ndtri(share_above) if sd else np.full(np.shape(uniforms), mean)
        return np.clip(scores, 0, 100) if self.composite == "AFQT" else scores

    def typical_scores(self) -> np.ndarray:
        """Equally likely scores, to average a curve over."""
        return _typical_scores(self)

    def __hash__(self) -> int:
        return hash((self.composite, self.mean, self.sd, self.cut_score))

    @property
    def _is_piecewise(self) -> bool:
        return self.composite == "AFQT" and self.mean is None

    def _normal(self) -> tuple[float, float]:
        return COMPOSITE_MEAN if self.mean is None else self.mean, COMPOSITE_SD if self.sd is None else self.sd

    def _piecewise_cdf(self) -> tuple[np.ndarray, np.ndarray]:
        bands = [
            (_CATEGORY_RANGES[name][0] - 0.5, _CATEGORY_RANGES[name][1] + 0.5, share)
            for name, share in self.categories.items()
            if share
        ] or [(*_AFQT_RANGE, 1.0)]
        edges = np.unique([band[:2] for band in bands])
        below = sum(share * np.clip((edges - low) / (high - low), 0, 1) for low, high, share in bands)
        return edges, np.asarray(below)


@lru_cache(maxsize=256)
def _typical_scores(population: Population) -> np.ndarray:
    """Kept, since every task and repair of a model asks for them."""
    points = 1 if population.sd == 0 else _QUADRATURE_POINTS
    scores = population.scores((np.arange(points) + 0.5) / points)
    scores.flags.writeable = False
    return scores
