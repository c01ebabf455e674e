"""From the ages at which equipment was replaced to the lives of its units."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from manprint.measures.reliability.lives import FAMILIES, Life, NoFitError, fit_life
from manprint.measures.reliability.log import UNSPECIFIED, Phase
from manprint.names import find_name


@dataclass(frozen=True)
class Part:
    equipment: str
    failures: int
    censored: int
    lives: list[Life] = field(default_factory=list)
    refusal: str | None = None


def parts(phase: Phase, unit: str) -> Iterator[Part]:
    """The equipment under `reliability.replaced`, or all that failed."""
    named, failures = phase.settings.replaced, phase.incidents[phase.counts() & phase.has_exposure(unit)]
    by_equipment = dict(iter(failures[["place", unit, "by_materiel"]].groupby(failures["equipment"], sort=False)))
    for name in named if named is not None else [name for name in by_equipment if name != UNSPECIFIED["equipment"]]:
        name = find_name(name, by_equipment) or name
        rows = by_equipment.get(name, failures.iloc[:0])
        ages, failed = _lives(rows, phase.exposure, unit)
        try:
            if rows[unit].isna().any():
                raise NoFitError(f"some of its failures have no age in {unit}")
            lives, refusal = [fit_life(family, ages, failed, name) for family in FAMILIES], None
        except NoFitError as why:
            lives, refusal = [], str(why)
        yield Part(name, int(failed.sum()), int((~failed).sum()), lives, refusal)


def _lives(replacements: pd.DataFrame, exposure: pd.DataFrame, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """Each unit's age when it came out or the phase ended, and whether it had failed of itself."""
    places = np.concatenate([replacements["place"], np.arange(len(exposure))])
    ends = np.concatenate([replacements[unit], exposure[unit]])
    failed = np.concatenate([replacements["by_materiel"], np.zeros(len(exposure), bool)])
    order = np.lexsort((~failed, ends, places))
    places, ends, failed = places[order], ends[order], failed[order]
    is_first = np.diff(places, prepend=-1) > 0
    ages = np.where(is_first, ends, np.diff(ends, prepend=0))
    # The unit that a used system came with is of unknown age.
    known = (ages > 0) & (~is_first | exposure["was_new"].to_numpy(bool)[places])
    return ages[known], failed[known]
