"""A typed number that is not known exactly. It may stand wherever a fitted parameter may.

mtbf: {estimate: 400, uncertainty: {distribution: lognormal, median: 1, log_sd: 0.5}}
mtbf: {drawn_from: {distribution: uniform, low: 300, high: 500}, name: pump life}
"""

import math

import numpy as np
from pydantic import PrivateAttr, ValidationInfo, model_validator

from manprint.errors import SettingError
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import Distribution, DistributionTable
from manprint.models.settings.numbers import Estimated, Within, binding_of, study_parameters
from manprint.names import name_key

_LEAST_SHARE = 1e-9
"""Of its estimate, for a number that may not be zero."""


class Uncertain(Estimated):
    """A typed number with a stated doubt, which travels into the intervals."""

    estimate: float | None = None
    """The value at which results are given. With `drawn_from` the default is that distribution's mean."""
    uncertainty: Distribution | None = None
    """The distribution of a factor on the estimate."""
    drawn_from: Distribution | None = None
    """In place of `uncertainty`: the distribution of the number itself."""
    name: str | None = None
    """Numbers with one name are one unknown, and rise and fall together. Others are independent."""
    _address: str = PrivateAttr("")
    _range: Within = PrivateAttr(Within())

    @classmethod
    def read(cls, given: object, within: Within, info: ValidationInfo) -> "Uncertain":
        study_parameters(info)  # so that the model gets draws
        number, places = cls.model_validate(given, context=info.context), binding_of(info).uncertain_numbers
        places[info.field_name] += 1
        own = f"{info.field_name} {places[info.field_name]}"
        number._address, number._range = name_key(number.name) if number.name else own, within
        within.check(number._stated(Draws(binding_of(info).fitted))[0], "the estimate should be")
        return number

    @model_validator(mode="after")
    def _has_one_form(self) -> "Uncertain":
        if (self.uncertainty is None) == (self.drawn_from is None):
            raise ValueError("give `estimate` with `uncertainty`, or `drawn_from`")
        if self.uncertainty and not self.estimate:
            raise SettingError("`uncertainty` is a factor, so it needs an estimate that is not zero", "estimate")
        return self

    def __repr_args__(self) -> list[tuple[str | None, object]]:
        """Distributions that print alike are taken for one, so two unknowns must not."""
        return [*super().__repr_args__(), ("address", self._address)]

    def __str__(self) -> str:
        return repr(self.name) if self.name else "an uncertain number"

    def values(self, draws: Draws) -> np.ndarray:
        stated, lowest = self._stated(draws), self._range.lowest
        if self._range.excludes_lowest:
            lowest = max(lowest + _LEAST_SHARE * (stated[0] - lowest), math.nextafter(lowest, math.inf))
        held = np.clip(stated, lowest, self._range.highest)
        if (held != stated).any():
            draws.note(f"Some draws of {self} fall outside what its setting allows, and are held in range.")
        return held

    def _stated(self, draws: Draws) -> np.ndarray:
        table = DistributionTable(draws)
        index = table.add(self.uncertainty or self.drawn_from)  # type: ignore[arg-type]
        drawn = table.drawn(index, f"uncertain {self._address}")
        estimate = table.mean(index)[0] if self.estimate is None else self.estimate
        return np.append(estimate, estimate * drawn if self.uncertainty else drawn)
