"""A leader's limited attention: which requests are prompt, delayed, forgotten or wrong."""

from manprint.models.attention.description.attention import AttentionModel
from manprint.models.attention.solver import solve
from manprint.models.kind import ModelKind

KIND = ModelKind(AttentionModel, solve)
