"""The model kind `projection`: E and A_M with other soldiers than those tested."""

from manprint.models.kind import ModelKind
from manprint.models.projection.description import Projection, standard_projection
from manprint.models.projection.solver import solve

KIND = ModelKind(Projection, solve)

__all__ = ["KIND", "standard_projection"]
