"""The random numbers of a block of replications.

Cases share them, and most cases differ only in their soldiers. So the crews, the failures and the spread of the repair
times are kept from one case to the next, each under everything that it depends on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

BLOCK = 5000
"""Replications that share their generators. Changing it changes the random numbers."""
_KEPT_CREWS, _KEPT_VARIATES = 64, 256
Soldiers = np.ndarray
"""A probability or a mean time by row of the draws, then by equally likely soldier."""
_Address = tuple[int, int, int, int]


@dataclass(frozen=True)
class Block:
    """Some replications, with a generator for each purpose so that cases share what they can."""

    seed: int
    indices: np.ndarray
    rows: np.ndarray
    soldiers: int

    def binomial(self, trials: int | np.ndarray, chance: float | np.ndarray, purpose: int) -> np.ndarray:
        return np.asarray(np.random.default_rng(self._address(purpose, 0)).binomial(trials, chance))

    def poisson(self, means: np.ndarray, purpose: int, item: int) -> np.ndarray:
        return _variates(self._address(purpose, item), np.random.Generator.poisson, means.tobytes())

    def gamma(self, shapes: np.ndarray, purpose: int, item: int) -> np.ndarray:
        return _variates(self._address(purpose, item), np.random.Generator.standard_gamma, shapes.tobytes())

    def crew_mean(self, soldiers: Soldiers, purpose: int, item: int = 0) -> np.ndarray:
        """The mean over a crew drawn for this job alone, so that tasks are independent as in the handbook's product."""
        choices = soldiers.shape[1]
        if choices == 1:
            return soldiers[:, 0].take(self.rows)
        crews = _crews(self._address(purpose, item), choices, len(self.rows), self.soldiers)
        return soldiers.take(crews + self.rows * choices).mean(axis=0)

    def _address(self, purpose: int, item: int) -> _Address:
        return self.seed, int(self.indices[0]), purpose, item


@lru_cache(_KEPT_VARIATES)
def _variates(address: _Address, draw: Callable[..., np.ndarray], floats: bytes) -> np.ndarray:
    values = draw(np.random.default_rng(address), np.frombuffer(floats))
    values.flags.writeable = False
    return values


@lru_cache(_KEPT_CREWS)
def _crews(address: _Address, choices: int, replications: int, soldiers: int) -> np.ndarray:
    """By place in the crew, then by replication."""
    crews = np.random.default_rng(address).integers(choices, size=(replications, soldiers), dtype=np.int32)
    return np.ascontiguousarray(crews.T, dtype=np.min_scalar_type(choices))
