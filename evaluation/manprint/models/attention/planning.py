"""From an attention file to the plan that the compiled model reads."""

from typing import Any

import numpy as np

from manprint.errors import SettingError
from manprint.models.attention.description.attention import AttentionModel
from manprint.models.attention.engine import records
from manprint.models.attention.engine.formulas import HIGHEST_SALIENCE
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import DistributionTable, fixed
from manprint.models.settings.naming import purpose

MOST_IN_A_PERIOD = 100_000
"""Of requests, and of actions."""


class Planner:
    """Builds `plan`. `errors` has the names of the errors by number."""

    def __init__(self, model: AttentionModel, draws: Draws) -> None:
        self._model, self._draws, self._times = model, draws, DistributionTable(draws)
        self._known = model.known_cues()
        self._ties: list[tuple[int, int, Any]] = []
        self.errors: list[str] = []
        settings = np.zeros((draws.size, 1), records.SETTINGS)
        for name in records.SETTINGS.names or ():
            settings[name][:, 0] = draws.of(getattr(model, name))
        cues, contexts = self._cues(), self._contexts()
        ties = np.zeros((draws.size, len(self._ties)), records.TIE)
        for tie, given in zip(ties.T, self._ties, strict=True):
            tie["role"], tie["target"], tie["chance"] = given
        self.plan = records.Plan(settings, cues, contexts, ties, self._times.records, self._times.observations)

    @property
    def expected_events(self) -> float:
        """About how many cues come in one period, times the contexts that each makes the person weigh."""
        settings, cues = self.plan.settings[0, 0], self.plan.cues[0]
        gaps = [self._times.mean(cue["arrival"])[0] for cue in cues if not cue["once"]]
        arrivals = sum(settings["workload"] * settings["duration"] / gap for gap in gaps)
        return (len(cues) + min(arrivals, MOST_IN_A_PERIOD)) * len(self._model.contexts)

    def _tie(self, owner: np.ndarray, ties: list[tuple[int, int, Any]]) -> None:
        owner["first_tie"], owner["last_tie"] = len(self._ties), len(self._ties) + len(ties)
        self._ties += ties

    def _cues(self) -> np.ndarray:
        model, requests = self._model, self._model.requests()
        cues = np.zeros((self._draws.size, len(model.cues)), records.CUE)
        started: list[list[int]] = [[] for _ in model.cues]
        for at, cue in enumerate(model.cues):
            for name in cue.after:
                started[self._known[name]].append(at)
        for at, (record, cue) in enumerate(zip(cues.T, model.cues, strict=True)):
            record["salience"] = salience = self._times.add(cue.salience)
            if not 0 < self._times.mean(salience)[0] <= HIGHEST_SALIENCE:
                raise SettingError(f"should be more than 0 and at most {HIGHEST_SALIENCE:g}", "cues", at, "salience")
            arrival = self._times.add(cue.arrival or fixed(0.0)) if cue.comes_by_itself else records.NONE
            if cue.arrival and not cue.once and not self._times.mean(arrival)[0]:
                raise SettingError("a cue that repeats needs time between arrivals; or say `once`", "cues", at)
            record["arrival"], record["once"] = arrival, cue.once or cue.arrival is None
            record["probability"] = self._draws.probability(cue.probability if cue.at_start is None else cue.at_start)
            record["earliest"], record["sustained"] = self._draws.of(cue.earliest), cue.sustained
            record["conditional"], record["purpose"] = bool(cue.after), purpose("cue", cue.name)
            record["request"] = requests[cue.request_name] if cue.request_name else records.NONE
            reminders = [(records.REMINDS, self._known[name], 1) for name in cue.reminds_of]
            self._tie(record, [(records.STARTS, other, 1) for other in started[at]] + reminders)
        return cues

    def _contexts(self) -> np.ndarray:
        known, probability = self._known, self._draws.probability
        contexts = np.zeros((self._draws.size, len(self._model.contexts)), records.CONTEXT)
        for record, context in zip(contexts.T, self._model.contexts, strict=True):
            record["duration"], record["pause"] = self._times.add(context.duration), self._draws.of(context.pause)
            record["keeps_cues"], record["purpose"] = context.keeps_cues, purpose("context", context.name)
            record["leads_to"] = known[context.leads_to] if context.leads_to else records.NONE
            roles = {records.ALL_OF: context.cues, records.ANY_OF: context.any_of, records.UNLESS: context.unless}
            ties: list[tuple[int, int, Any]] = [(role, known[name], 1) for role in roles for name in roles[role]]
            ties += [(records.RAISES, known[name], probability(chance)) for name, chance in context.raises.items()]
            for name, chance in context.errors.items():
                ties.append((records.ERROR, len(self.errors), probability(chance)))
                self.errors.append(name)
            self._tie(record, ties)
        return contexts
