"""Crew workload: can this many people, this well trained, run and maintain the system for this many days?"""

from manprint.models.crew.description.crew import CrewModel
from manprint.models.kind import ModelKind, solver_in

KIND = ModelKind(CrewModel, solver_in("manprint.models.crew.solver"))
