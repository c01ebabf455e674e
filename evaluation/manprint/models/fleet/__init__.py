"""The `fleet` model: a force of systems, their people and their logistics, simulated event by event."""

from manprint.models.fleet.solver import FleetModel, solve
from manprint.models.kind import ModelKind

KIND = ModelKind(FleetModel, solve)
