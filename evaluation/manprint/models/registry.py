"""The kinds of model. A kind's package is imported only by a study that uses it."""

from importlib import import_module
from typing import Any

from manprint.models.kind import ModelKind

KINDS = {
    "projection": "manprint.models.projection",
    "states": "manprint.models.states",
    "fleet": "manprint.models.fleet",
    "mission": "manprint.models.mission",
    "crew": "manprint.models.crew",
    "attention": "manprint.models.attention",
}


def model_kind(name: str) -> ModelKind[Any]:
    return import_module(KINDS[name]).KIND
