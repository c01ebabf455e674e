"""The chance that operators, hardware and software handle every task that arrives during a mission."""

from manprint.models.kind import ModelKind
from manprint.models.mission.description import Mission
from manprint.models.mission.methods import solve

KIND = ModelKind(Mission, solve)
