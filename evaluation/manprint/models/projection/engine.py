"""Periods of missions, failures and repairs, vectorised over a block of replications.

Cases share their random numbers, and most cases differ only in their soldiers. So the crews, the failures and the
spread of the repair times are kept from one case to the next, each under everything that it depends on.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from manprint.models.replication.tally import Output

BLOCK = 5000
"""Replications that share their generators. Changing it changes the random numbers."""
_KEPT_CREWS, _KEPT_WORK = 64, 512
"""Enough for 128 failure modes, in 60 MB. A case that needs more than is kept finds nothing."""
Soldiers = np.ndarray
"""A probability or a mean time by row of the draws, then by equally likely soldier."""
_Address = tuple[int, int, int, int]
_LARGEST_COUNT = 1e15
_OPERATORS, _REPAIRERS, _CHECKERS, _MISSIONS, _MATERIEL, _FAILURES, _REPAIRS, _UNNOTICED = range(8)


@dataclass(frozen=True)
class Block:
    """Some replications, with a generator for each purpose so that cases share what they can."""

    seed: int
    indices: np.ndarray
    rows: np.ndarray
    soldiers: int

    def binomial(self, trials: int | np.ndarray, chance: float | np.ndarray, purpose: int) -> np.ndarray:
        return np.random.default_rng(self._address(purpose, 0)).binomial(trials, chance, len(self.rows))

    @cached_property
    def _rows_key(self) -> bytes:
        return self.rows.tobytes()

    def work(self, action: "Action", item: int) -> tuple[np.ndarray, np.ndarray]:
        """How often the action is done, and how many of its mean times that takes in all."""
        addresses = self._address(_FAILURES, item), self._address(_REPAIRS, item)
        by_row = action.expected.tobytes(), action.relative_variance.tobytes()
        return _work(*addresses, action.is_failure, *by_row, self._rows_key)

    def crew_mean(self, soldiers: Soldiers, purpose: int, item: int = 0) -> np.ndarray:
        """The mean over a crew drawn for this job alone, so that tasks are independent as in the handbook's product."""
        choices = soldiers.shape[1]
        if choices == 1:
            return self.by_row(soldiers[:, 0])
        crews = _crews(self._address(purpose, item), choices, len(self.rows), self.soldiers)
        return soldiers.take(crews + self.rows * choices).mean(axis=0)

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """Each replication's value, or one for all where they are at the estimates."""
        return values.take(self.rows) if self.rows[0] else values[:1]

    def _address(self, purpose: int, item: int) -> _Address:
        return self.seed, int(self.indices[0]), purpose, item


@dataclass(frozen=True)
class Missions:
    tasks: list[Soldiers]
    p_materiel: np.ndarray | None
    count: int

    def simulate(self, block: Block) -> dict[str, Output]:
        p_soldier = math.prod(block.crew_mean(task, _OPERATORS, at) for at, task in enumerate(self.tasks))
        done = block.binomial(self.count, p_soldier, _MISSIONS)
        outputs = {"p_soldier": _share(done / self.count)}
        if self.p_materiel is not None:
            outputs["e"] = _share(block.binomial(done, block.by_row(self.p_materiel), _MATERIEL) / self.count)
        return outputs


@dataclass(frozen=True)
class Action:
    """A failure mode or a type of preventive maintenance. Arrays are by row of the draws."""

    expected: np.ndarray
    is_failure: bool
    hours: Soldiers | None
    factor: np.ndarray
    relative_variance: np.ndarray


@dataclass(frozen=True)
class Maintenance:
    actions: list[Action]
    p_m: Soldiers
    period: np.ndarray
    operating_share: float
    delay_share: np.ndarray

    def simulate(self, block: Block) -> dict[str, Output]:
        rows = block.rows
        down, done = np.zeros(len(rows)), np.zeros(len(rows))
        for at, action in enumerate(self.actions):
            count, mean_times = block.work(action, at)
            done += count
            if action.hours is not None:
                down += mean_times * (block.crew_mean(action.hours, _REPAIRERS, at) * block.by_row(action.factor))
        # A period with no maintenance still begins in the state that the last action left.
        actions = np.maximum(np.rint(done), 1).astype(np.int64)
        chance = block.crew_mean(self.p_m, _CHECKERS)
        unnoticed = block.binomial(actions, chance, _UNNOTICED) / actions
        standby = 1 - self.operating_share - self.delay_share[rows] - down / self.period[rows]
        # Maintenance that outgrows the standby time takes the rest from operating time.
        operating, standby = np.maximum(self.operating_share + np.minimum(standby, 0), 0), np.maximum(standby, 0)
        return {"a_m": _share(operating + (1 - unnoticed) * standby), "a_o": _share(operating + standby)}


@dataclass(frozen=True)
class Periods:
    part: Missions | Maintenance
    seed: int
    soldiers: int

    def __call__(self, indices: np.ndarray, rows: np.ndarray) -> dict[str, Output]:
        return self.part.simulate(Block(self.seed, indices, rows, self.soldiers))


def _share(values: np.ndarray) -> Output:
    return Output(values, percentiles=True, highest=1)


@lru_cache(_KEPT_WORK)
def _work(
    of_counts: _Address, of_times: _Address, is_failure: bool, expected: bytes, relative_variance: bytes, rows: bytes
) -> tuple[np.ndarray, np.ndarray]:
    own = np.frombuffer(rows, int)
    means = np.minimum(np.frombuffer(expected), _LARGEST_COUNT)[own]
    count = np.random.default_rng(of_counts).poisson(means) if is_failure else means
    # The sum of the single times, drawn at once from the gamma with its mean and variance.
    spread = np.clip(np.frombuffer(relative_variance), 1e-9, 1e9)[own]
    mean_times = np.random.default_rng(of_times).standard_gamma(count / spread) * spread
    count.flags.writeable = mean_times.flags.writeable = False  # other cases share them
    return count, mean_times


@lru_cache(_KEPT_CREWS)
def _crews(address: _Address, choices: int, replications: int, soldiers: int) -> np.ndarray:
    """By place in the crew, then by replication."""
    crews = np.random.default_rng(address).integers(choices, size=(replications, soldiers), dtype=np.int32)
    return np.ascontiguousarray(crews.T, dtype=np.min_scalar_type(choices))
