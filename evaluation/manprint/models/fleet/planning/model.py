"""A fleet that can be planned, and is not too much work."""

from pydantic import ValidationInfo, model_validator

from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.planning.events import expected_events
from manprint.models.fleet.planning.planner import Plan
from manprint.models.replication.draws import Draws
from manprint.models.replication.limits import affordable_replications, check_work
from manprint.models.settings.numbers import Binding

_REPLICATIONS, _MOST_FOR_PRECISION, PILOT = 200, 100_000, 30


class FleetModel(FleetSettings):
    """A force of systems, with their people and their logistics. Times are in hours."""

    @model_validator(mode="after")
    def _can_be_planned(self, info: ValidationInfo) -> "FleetModel":
        replications_of(Plan(self, Draws(info.context.fitted if isinstance(info.context, Binding) else None)), cases=1)
        return self


def replications_of(plan: Plan, cases: int) -> int:
    """How many to run, or with `precision` the most."""
    model, events = plan.model, expected_events(plan)
    most = max(min(affordable_replications(model.kind, events, cases), _MOST_FOR_PRECISION), PILOT)
    replications = model.replications or (most if model.precision else _REPLICATIONS)
    check_work(model.kind, events, replications, cases)
    return replications
