"""The chance that operators, hardware and software handle every task that arrives during a mission."""

from manprint.models.kind import ModelKind
from manprint.models.mission.description.mission import MissionModel
from manprint.models.mission.solver import solve

KIND = ModelKind(MissionModel, solve)
