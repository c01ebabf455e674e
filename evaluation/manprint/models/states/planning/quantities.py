"""The events' numbers in each row of the draws."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from manprint.models.kernels.sampling import draw_time
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import Distribution, DistributionTable
from manprint.models.settings.numbers import Fitted
from manprint.models.states.description.model import QuantifiedModel


@dataclass(frozen=True)
class Quantities:
    """Arrays with a line per event and a column per row of the draws."""

    probability: np.ndarray
    """In a repairable model, the unavailability."""
    frequency: np.ndarray
    """Failures per calendar hour in the steady state; 0 unless the event is repaired."""
    cost: np.ndarray
    draws: Draws
    """Knows which fitted parameters these events used."""


class Quantifier:
    def __init__(self, model: QuantifiedModel, draws: Draws) -> None:
        self._model = model
        self._draws = draws
        self._factors: dict[str, np.ndarray] = {}

    def of(self, events: Sequence[str]) -> Quantities:
        draws = self._draws.fork()
        probability, frequency, cost = np.zeros((3, len(events), draws.size))
        for line, event in enumerate(events):
            probability[line], frequency[line] = self._probability(event, draws)
            if self._model.has(event, "cost"):
                cost[line] = self._number(event, "cost", draws)
        return Quantities(probability, frequency, cost, draws)

    def fitted_names(self, event: str) -> list[str]:
        used = ["failure_rate" if self._model.goes_by_rate(event) else "probability", "cost"]
        used += ["downtime"] if self._model.repairable and "failure_rate" in used else []
        numbers = (self._model.setting(event, name) for name in used)
        return [number.fitted for number in numbers if isinstance(number, Fitted)]

    def _probability(self, event: str, draws: Draws) -> tuple[np.ndarray, np.ndarray | float]:
        model = self._model
        if not model.goes_by_rate(event):
            return draws.held_in_range(self._number(event, "probability", draws), f"the probability of {event!r}"), 0
        rate = self._number(event, "failure_rate", draws) * draws.probability(model.utilisation)
        if not model.repairable:
            return -np.expm1(-rate * draws.of(model.mission_hours or 0)), 0
        with np.errstate(divide="ignore", over="ignore"):
            downtime = self._number(event, "downtime", draws)
            return 1 / (1 + 1 / (rate * downtime)), 1 / (1 / rate + downtime)

    def _number(self, event: str, name: str, draws: Draws) -> np.ndarray:
        """Events that take a number from one failure mode share its draws, since it is one unknown."""
        number = self._model.setting(event, name)
        spread = self._model.setting(event, "uncertainty") or self._model.uncertainty
        if spread is None or isinstance(number, Fitted):
            return draws.of(number)
        is_own = getattr(self._model.events[event], name) is not None
        owner = f"event {event}" if is_own else f"failure mode {self._model.mode_of(event)}"
        return draws.of(number) * self._factor(spread, f"{name} of {owner}")

    def _factor(self, spread: Distribution, address: str) -> np.ndarray:
        key = f"{address} {id(spread)}"
        if key not in self._factors:
            table = DistributionTable(self._draws)
            index = table.add(spread)
            drawn = zip(table.records[1:, index], self._draws.uniforms(address), strict=True)
            observations = table.observations
            self._factors[key] = np.array(
                [1, *(draw_time(distribution, observations, uniform) for distribution, uniform in drawn)]
            )
        return self._factors[key]
