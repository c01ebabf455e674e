"""State models and fault trees, solved exactly."""

from manprint.models.kind import ModelKind
from manprint.models.states.description.model import QuantifiedModel
from manprint.models.states.solver.top_events import solve

KIND = ModelKind(QuantifiedModel, solve)
