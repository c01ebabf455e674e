"""The chance that operators, hardware and software handle every task that arrives during a mission."""

from manprint.models.kind import ModelKind, solver_in
from manprint.models.mission.description.mission import MissionModel

KIND = ModelKind(MissionModel, solver_in("manprint.models.mission.solver"))
