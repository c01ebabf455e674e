"""The kinds of model. A kind's package is imported only by a study that uses it."""

from importlib import import_module
from typing import Any

from manprint.models.kind import ModelKind
from manprint.tables import GROUPS, Table

KINDS = (
    "projection",
    "states",
    "fleet",
    "mission",
    "crew",
    "attention",
)
"""Each is a package here that offers `KIND`, and may have a module of its name in `manprint.tables`."""


def model_kind(name: str) -> ModelKind[Any]:
    return import_module(f"manprint.models.{name}").KIND


def detail_tables(kind: str | None) -> tuple[Table, ...]:
    return GROUPS.get(kind or "", ())


def tables_of_kind(kind: str | None) -> tuple[Table, ...]:
    """Those that every model gives rows to, and the kind's own."""
    return (*GROUPS["models"], *detail_tables(kind))
