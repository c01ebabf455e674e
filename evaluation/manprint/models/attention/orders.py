"""What a fleet needs in order to put an attention model in its chain of authority."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.attention.description import AttentionModel
from manprint.models.attention.engine import records
from manprint.models.attention.planning import Planner
from manprint.models.attention.simulation import AttentionSimulation
from manprint.models.kind import SolverContext
from manprint.models.loading.includes import included_document, validated_model
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.naming import Name

_DELAY_POINTS = 200
_MOST_PERIODS = 20_000


class AttendedOrders(Record):
    """Orders are handled as an attention model handles one kind of request."""

    model: Name
    """The attention model's file, in this model's folder or below it. Its own cases are not used."""
    request: Name | None = None
    """The kind of request that an order is. It may be left out if the model has only one."""
    workload: float | None = Field(default=None, ge=0)
    """In place of the attention model's own."""
    fatigue: float | None = Field(default=None, ge=0)
    """In place of the attention model's own."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Other changes to the attention model, by dotted path, as in a case."""

    _description: AttentionModel = PrivateAttr()

    @property
    def description(self) -> AttentionModel:
        return self._description

    @model_validator(mode="after")
    def _read_model(self, info: ValidationInfo) -> "AttendedOrders":
        changes = self.set | self.model_dump(include={"workload", "fatigue"}, exclude_none=True)
        with included_document(self.model, info, "model") as file:
            self._description = validated_model(file, "attention", AttentionModel, info, changes)
        requests = self._description.requests()
        if self.request is None and len(requests.names) > 1:
            raise SettingError(f"say which `request` an order is, such as {requests.names[0]!r}", "model")
        requests.check([self.request] if self.request else [], "request")
        return self


@dataclass(frozen=True)
class OrderHandling:
    delay: Distribution
    """Of the orders that are passed on, in hours."""
    p_wrong: float
    """Of the orders that are passed on."""
    p_forgotten: float
    """Of all orders: those forgotten, and those still unfinished when the attention model stops."""


def order_handling(orders: AttendedOrders, solver_context: SolverContext) -> OrderHandling:
    """Runs the attention model at its estimates. A SettingError names no setting of the fleet's file."""
    model = orders.description
    requests = model.requests()
    kind = requests[orders.request] if orders.request else 0
    try:
        plan = Planner(model, solver_context.draws).plan
        simulation = AttentionSimulation(plan, len(requests.names), solver_context.seed)
        ledger = simulation.run(np.arange(min(model.replications, _MOST_PERIODS)))
    except SettingError as error:
        raise SettingError(f"in {orders.model}, {'.'.join(map(str, error.path))}: {error}") from None
    fates, delays = ledger.fates[:, kind].sum(axis=0), ledger.delays["hours"][ledger.delays["kind"] == kind]
    if not len(delays):
        raise SettingError(f"{orders.model} never completes the request {requests.names[kind]!r}, so it has no delay")
    solver_context.draws.note(
        f"Orders follow the delays and errors of the attention model {orders.model}, which is not validated against "
        "field data. Its own uncertainty is not in the intervals."
    )
    # The means of equal slices keep both the shape and the mean.
    totals = np.cumsum([0, *np.sort(delays)]) / len(delays)
    edges = np.interp(np.linspace(0, len(delays), _DELAY_POINTS + 1), np.arange(len(totals)), totals)
    points = (np.maximum(np.diff(edges), 0) * _DELAY_POINTS).tolist()
    done = fates[: records.FORGOTTEN].sum()
    return OrderHandling(
        Distribution(distribution="empirical", values=tuple(points)),
        float(fates[records.WRONG] / done),
        float(1 - done / fates.sum()),
    )
