"""A model's profiles as numbers."""

import numpy as np

from manprint.models.mission.description.profiles import Chance, Profile
from manprint.models.mission.engine.records import PROFILE
from manprint.models.replication.draws import Draws

_DECAY_LENGTHS = 2.0 ** np.arange(6)


class ProfileTable:
    """Collects a model's profiles, with their values in each row of the draws."""

    def __init__(self, draws: Draws) -> None:
        self._draws = draws
        self._index: dict[str, int] = {}
        self._times: list[np.ndarray] = []
        self._values: list[np.ndarray] = []
        self._decays: list[np.ndarray] = []

    def add(self, profile: Profile) -> int:
        """The profile's index. Equal profiles share one."""
        key = repr(profile)
        if key not in self._index:
            drawn = self._draws.probability if isinstance(profile, Chance) else self._draws.of
            self._index[key] = len(self._times)
            self._times.append(np.array([time for time, _ in profile.points]))
            self._values.append(np.stack([drawn(value) for _, value in profile.points], axis=1).clip(min=0))
            self._decays.append(self._draws.of(profile.decay).clip(min=0))
        return self._index[key]

    def at(self, index: int, times: np.ndarray, row: int = 0) -> np.ndarray:
        values, decay = np.interp(times, self._times[index], self._values[index][row]), self._decays[index][row]
        return values * np.exp(-decay * times) if decay else values

    def corners(self, row: int = 0) -> np.ndarray:
        """Times between which every profile is close to a polynomial."""
        decays = [_DECAY_LENGTHS / decay[row] for decay in self._decays if decay[row]]
        return np.concatenate([*self._times, *decays])

    def steps(self, end: float) -> np.ndarray:
        """The times before `end` at which some table jumps."""
        repeated = np.unique(np.concatenate([times[1:][np.diff(times) == 0] for times in self._times]))
        return repeated[repeated < end]

    def sample_times(self, end: float, row: int = 0) -> np.ndarray:
        """Enough times up to `end` to see the shape of every profile, with both sides of each step."""
        corners = self.corners(row)
        return np.unique(np.concatenate([np.linspace(0, end, 201), corners, np.nextafter(corners, 0)]).clip(0, end))

    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For compiled code: PROFILE records by row, the times of all points, and their values by row."""
        records = np.zeros((self._draws.size, len(self._times)), dtype=PROFILE)
        sizes = np.array([len(times) for times in self._times])
        records["first"], records["last"] = sizes.cumsum() - sizes, sizes.cumsum() - 1
        records["decay"] = np.stack(self._decays, axis=1)
        return records, np.concatenate(self._times), np.concatenate(self._values, axis=1)
