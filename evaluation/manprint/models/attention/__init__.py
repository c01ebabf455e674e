"""A leader's limited attention: which requests are prompt, delayed, forgotten or wrong."""

from manprint.models.attention.description.attention import AttentionModel
from manprint.models.kind import ModelKind, solver_in

KIND = ModelKind(AttentionModel, solver_in("manprint.models.attention.solver"))
