"""The `fleet` model: a force of systems, their people and their logistics, simulated event by event."""

from manprint.models.fleet.planning.model import FleetModel
from manprint.models.kind import ModelKind, solver_in

KIND = ModelKind(FleetModel, solver_in("manprint.models.fleet.solver"))
