"""From the members of a crew file to the records that the compiled model reads."""

from itertools import pairwise

import numpy as np

from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.crew.description.crew import CrewModel
from manprint.models.crew.description.members import DEFAULT_TRAITS, TRAIT_RANGES, Competence, Member, Traits
from manprint.models.crew.engine import records
from manprint.models.crew.planning.competence import Calibration
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import DistributionTable
from manprint.models.settings.naming import purpose
from manprint.models.settings.numbers import Fitted
from manprint.names import name_key


class Roster:
    """Members' traits, and the competences that success rates stand for."""

    def __init__(self, model: CrewModel, draws: Draws, distributions: DistributionTable) -> None:
        self._model, self._draws, self._distributions = model, draws, distributions
        self._defaults = Traits.model_validate(DEFAULT_TRAITS)
        self.people = [member for member in model.members for _ in range(member.count)]
        self.specialties = model.specialties()

    def members(self) -> np.ndarray:
        """MEMBER records by row of the draws."""
        members = np.zeros((self._draws.size, len(self.people)), records.MEMBER)
        first = 0
        for at, member in enumerate(self._model.members):
            alike = members[:, first : first + member.count]
            first += member.count
            alike["specialty"], alike["rank"] = self.specialties[member.own_specialty], member.rank
            alike["purpose"] = [purpose("member", member.name, number) for number in range(member.count)]
            for name in TRAIT_RANGES:
                alike[name] = self._trait(name, at)
            for name in ("competence", "secondary_competence"):
                source, path = self._source(name, at)
                given = getattr(source, name)
                alike[name]["level"] = self.level(given, path, at)[:, None]
                alike[name]["fully_qualified"] = given.fully_qualified
                alike[name]["minimally_qualified"] = given.minimally_qualified
        return members

    def holders(self) -> list[list[tuple[int, np.ndarray | float]]]:
        """By specialty, each person who may have it, with the chance that they do."""
        holders: list[dict[int, np.ndarray | float]] = [{} for _ in self.specialties.names]
        for who, member in enumerate(self.people):
            for name, chance in member.cross_trained.items():
                holders[self.specialties[name]][who] = self._draws.probability(chance)
            holders[records.ANYONE][who] = holders[self.specialties[member.own_specialty]][who] = 1.0
        return [list(each.items()) for each in holders]

    def duty(self) -> tuple[np.ndarray, np.ndarray]:
        """The periods, and who is on duty in each."""
        shifts = {name_key(name): shift for name, shift in self._model.shifts.items()}

        def on_duty(member: Member, time: float) -> bool:
            return not member.shifts or any(shifts[name_key(name)].covers(time) for name in member.shifts)

        changes = sorted({0.0, records.DAY, *(time for shift in shifts.values() for time in (shift.start, shift.end))})
        periods = np.array([(0.0, records.DAY), *pairwise(changes)], records.PERIOD)
        by_shift = ([on_duty(member, start) for member in self.people] for start in changes[:-1])
        return periods, np.array([[True] * len(self.people), *by_shift])

    def level(self, given: Competence | None, path: SettingPath, member: int | None = None) -> np.ndarray:
        """The competence in each row of the draws; NaN if it is not one level."""
        if given and given.level is not None:
            if isinstance(given.level, Fitted):
                self._draws.note(
                    f"{given.level.fitted} is used as a competence as it stands. "
                    "For the model to succeed at that rate, write it as a `success_rate`."
                )
            return self._draws.probability(given.level)
        if not given or given.success_rate is None:
            return np.full(self._draws.size, np.nan)
        rules = self._model.rules
        calibration = Calibration(
            self._distributions,
            self._trait("aspiration", member),
            self._trait("capability", member),
            self._draws.of(rules.acceptance)[0],
            self._draws.of(rules.calm_effectivity)[0],
        )
        try:
            return calibration.levels_for(self._draws.probability(given.success_rate))
        except ValueError as error:
            raise SettingError(str(error), *path) from None

    def _source(self, name: str, member: int | None) -> tuple[Traits, SettingPath]:
        """Where a trait is stated: with the member, with the crew, or nowhere."""
        if member is not None and getattr(self._model.members[member], name) is not None:
            return self._model.members[member], ("members", member, name)
        return self._defaults if getattr(self._model.traits, name) is None else self._model.traits, ("traits", name)

    def _trait(self, name: str, member: int | None) -> np.ndarray:
        source, path = self._source(name, member)
        distribution, (lowest, highest) = self._distributions.add(getattr(source, name)), TRAIT_RANGES[name]
        share = self._distributions.cdf(distribution, np.array([highest]))[0]
        if not lowest <= self._distributions.mean(distribution)[0] <= highest or not share:
            raise SettingError(f"the mean should be from {lowest:g} to {highest:g}", *path)
        return np.array((lowest, share, distribution), records.TRAIT)
