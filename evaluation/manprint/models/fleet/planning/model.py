"""A fleet that can be planned, and is not too much work."""

from pydantic import ValidationInfo, model_validator

from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.planning.events import expected_events
from manprint.models.fleet.planning.planner import Plan
from manprint.models.replication.draws import Draws
from manprint.models.replication.limits import affordable_replications, check_work
from manprint.models.settings.numbers import binding_of

_REPLICATIONS, _MOST_FOR_PRECISION, PILOT = 200, 100_000, 30


class FleetModel(FleetSettings):
    """A force of systems, with their people and their logistics. Times are in hours."""

    @model_validator(mode="after")
    def _can_be_planned(self, info: ValidationInfo) -> "FleetModel":
        if not (binding := binding_of(info)).will_be_solved:
            replications_of(Plan(self, Draws(binding.fitted)), cases=1)
        return self


def replications_of(plan: Plan, cases: int) -> int:
    """How many to run, or with `precision` the most."""
    model, events = plan.model, expected_events(plan)
    most = max(min(affordable_replications(model.kind, events, cases), _MOST_FOR_PRECISION), PILOT)
    replications = model.replications or (most if model.precision else _REPLICATIONS)
    check_work(model.kind, events, replications, cases)
    return replications
