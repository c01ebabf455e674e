"""Crew workload: can this many people, this well trained, run and maintain the system for this many days?"""

from manprint.models.crew.description.crew import CrewModel
from manprint.models.crew.solver import solve
from manprint.models.kind import ModelKind

KIND = ModelKind(CrewModel, solve)
