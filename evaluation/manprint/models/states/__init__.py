"""State models and fault trees, solved exactly."""

from manprint.models.kind import ModelKind
from manprint.models.states.description import QuantifiedModel
from manprint.models.states.solver import solve

KIND = ModelKind(QuantifiedModel, solve)
