"""The chance that operators, hardware and software handle every task that arrives during a mission."""

from manprint.models.mission.description import Mission
from manprint.models.mission.methods import solve
from manprint.models.shape import ModelKind

KIND = ModelKind(Mission, solve)
