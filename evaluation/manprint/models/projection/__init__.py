"""The model kind `projection`: E and A_M with other soldiers than those tested."""

from manprint.models.projection.description import Projection, standard_projection
from manprint.models.projection.simulation import solve
from manprint.models.shape import ModelKind

KIND = ModelKind(Projection, solve)

__all__ = ["KIND", "standard_projection"]
