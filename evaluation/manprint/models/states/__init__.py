"""State models and fault trees, solved exactly."""

from manprint.models.kind import ModelKind, solver_in
from manprint.models.states.description.model import QuantifiedModel

KIND = ModelKind(QuantifiedModel, solver_in("manprint.models.states.solver.top_events"))
