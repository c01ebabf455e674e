"""A mission's file bound to numbers: what every method starts from."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.kernels.families import EXPONENTIAL
from manprint.models.mission.description.mission import Component, Level, MissionModel, Operator, TaskType
from manprint.models.mission.description.profiles import Chance
from manprint.models.mission.engine.records import COMPONENT, LEVEL, OPERATOR, TASK_TYPE, Structure
from manprint.models.mission.planning.profile_table import ProfileTable
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import DistributionTable, exponential, fixed
from manprint.models.settings.numbers import Fitted
from manprint.names import find_name, name_key
from manprint.study.population import Population

CURVE_STEPS = 50
"""Point availability is given at the ends of this many equal steps."""
_SHARE_TOLERANCE = 1e-3
Part = TypeVar("Part", TaskType, Level)


class OutOfReach(SettingError):
    """One method cannot solve this model, though another may."""


class System:
    """Arrays of numbers have the rows of the draws as their first axis."""

    def __init__(self, mission: MissionModel, draws: Draws) -> None:
        self._mission, self._modes = mission, mission.modes or ("",)
        self.rows = draws.size
        self.duration = draws.of(mission.duration)
        self.distributions, self.profiles = DistributionTable(draws), ProfileTable(draws)
        arrival_rate = self.profiles.add(mission.arrival_rate)
        self.life_paths: dict[int, SettingPath] = {}
        """By distribution, where the file states that life."""

        as_written = _at_aptitude(mission.task_types, mission.operators) or (TaskType(),)
        types = _rest_last(as_written)
        limits = (mission.time_limit if each.time_limit is None else each.time_limit for each in types)
        self.time_limits = np.stack([draws.of(np.inf if limit is None else limit) for limit in limits], axis=1)
        self.structure = Structure(self._components(), self._operators(types), *self._task_types(types), arrival_rate)
        self.distribution_records, self.observations = self.distributions.records, self.distributions.observations
        self._check_lives()
        self._check_shares(as_written, ("task_types",))
        for position, task_type in enumerate(as_written):
            self._check_shares(task_type.levels, ("task_types", position, "levels"))

    @property
    def ageing(self) -> list[SettingPath]:
        """Where the file states a life that is not exponential."""
        families = self.distribution_records["family"][0]
        return [path for life, path in self.life_paths.items() if families[life] != EXPONENTIAL]

    def arrival_rates(self, row: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """The arrival rate at sample times over the mission, and those times."""
        times = self.profiles.sample_times(self.duration[row], row)
        return self.profiles.at(self.structure.arrival_rate, times, row), times

    def curve_rows(self, method: str, points: Sequence[Sequence[float]]) -> list[dict[str, Any]]:
        """Rows of `mission_availability`, from the value and the interval at each point."""
        return [
            {"method": method, "time": time, "availability": value, "ci_low": low, "ci_high": high}
            for time, (value, low, high) in zip(np.linspace(0, self.duration[0], CURVE_STEPS + 1), points, strict=True)
        ]

    def _components(self) -> np.ndarray:
        found = list(self._mission.components())
        records = [[self._component(each, mode, path) for _, each, path in found] for mode in self._modes]
        by_mode = np.array(records, dtype=COMPONENT).reshape(len(self._modes), len(found))
        return by_mode.repeat([machine.count for machine, _, _ in found], axis=1)

    def _component(self, component: Component, mode: str, path: SettingPath) -> tuple[int, int, int]:
        own = _for_mode(component.in_mode, mode)
        fails, repaired = component, component
        if own and (own.failure_rate is not None or own.life):
            fails, path = own, (*path, "in_mode", str(find_name(mode, component.in_mode)))
        if own and (own.repair_rate is not None or own.repair_time):
            repaired = own
        life = self.distributions.add(fails.life or exponential(rate=fails.failure_rate))
        self.life_paths.setdefault(life, (*path, "life" if fails.life else "failure_rate"))
        repair = _at_aptitude(repaired.repair_time or exponential(rate=repaired.repair_rate), self._mission.maintainers)
        after = (own and own.repaired_to) or component.repaired_to or mode
        return life, self.distributions.add(repair), self._modes.index(str(find_name(after, self._modes)))

    def _operators(self, types: Sequence[TaskType]) -> np.ndarray:
        machines = self._mission.machines
        people = [_at_aptitude(machine.operator, self._mission.operators) for machine in machines]
        records = [[[self._operator(each, mode, kind) for each in people] for mode in self._modes] for kind in types]
        return np.array(records, dtype=OPERATOR).repeat([machine.count for machine in machines], axis=2)

    def _operator(self, operator: Operator, mode: str, task_type: TaskType) -> tuple[int, int, int]:
        own = _for_mode(operator.in_mode, mode) or operator
        time = task_type.task_time or own.task_time or operator.task_time or fixed(0.0)
        detection, accuracy = own.detection or operator.detection, own.accuracy or operator.accuracy
        return self._chance(detection), self._chance(accuracy), self.distributions.add(time)

    def _task_types(self, types: Sequence[TaskType]) -> tuple[np.ndarray, np.ndarray]:
        records, levels = [], list[tuple[int, int]]()
        for each in types:
            first = len(levels)
            levels += [(self._chance(level.share), self._chance(level.success)) for level in _rest_last(each.levels)]
            records.append((self._chance(each.share), self._chance(each.accuracy), first, len(levels)))
        return np.array(records, dtype=TASK_TYPE), np.array(levels, dtype=LEVEL)

    def _chance(self, chance: Chance | None) -> int:
        return self.profiles.add(chance or Chance())

    def _check_lives(self) -> None:
        for life, path in self.life_paths.items():
            if self.distributions.cdf(life, np.zeros(1))[0] == 1:
                raise SettingError("this life is always zero, so the component would never work", *path)

    def _check_shares(self, parts: Sequence[Part], path: SettingPath) -> None:
        shares = [self._chance(part.share) for part in parts if part.share]
        if not shares:
            return
        times = self.profiles.sample_times(self.duration[0])
        totals = np.sum([self.profiles.at(share, times) for share in shares], axis=0)
        has_rest = len(shares) < len(parts)
        wrong = np.flatnonzero((totals - 1 if has_rest else abs(totals - 1)) > _SHARE_TOLERANCE * (1 + 1e-9))
        if len(wrong):
            wanted = "more than 1" if has_rest else "not 1; one entry may leave out its `share` and take the rest"
            raise SettingError(
                f"the shares add up to {totals[wrong[0]]:.4g} at time {times[wrong[0]]:g}, {wanted}", *path
            )


def _for_mode(settings: Mapping[str, Any], mode: str) -> Any:
    return next((own for name, own in settings.items() if name_key(name) == name_key(mode)), None)


def _rest_last(parts: Sequence[Part]) -> list[Part]:
    return sorted(parts, key=lambda part: part.share is None)


def _at_aptitude(setting: Any, population: Population | None) -> Any:
    """The setting with `population` put into each of its fitted parameters that names none of its own."""
    if population is None:
        return setting
    if isinstance(setting, Fitted):
        return setting if setting.at else setting.model_copy(update={"at": population})
    if isinstance(setting, BaseModel):
        return setting.model_copy(update={name: _at_aptitude(value, population) for name, value in setting})
    if isinstance(setting, dict):
        return {name: _at_aptitude(value, population) for name, value in setting.items()}
    if isinstance(setting, list | tuple):
        return type(setting)(_at_aptitude(each, population) for each in setting)
    return setting
