"""Named variations of a model file.

    cases:
      - {name: base}
      - {name: lean, set: {pools.shop.mechanics: 2}}
      - grid: {pools.shop.mechanics: [2, 3, 4], maintainers.cut_score: [90, 100]}

A path steps through mappings by key, and through lists by an item's `name` or its position from 0.
"""

import copy
import itertools
import math
from collections.abc import Mapping
from typing import Any

from pydantic import Field, field_validator, model_validator

from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.settings.naming import check_distinct
from manprint.names import name_key, unknown_name

BASE_CASE = "base"
MOST_CASES = 10_000
Changes = Mapping[str, Any]


class CaseEntry(Record):
    """One case, or a grid of cases."""

    name: str | None = None
    """The case's name. With a grid, it leads the generated names."""
    set: dict[str, Any] = Field(default_factory=dict)
    """New values by dotted path."""
    grid: dict[str, list[Any]] = Field(default_factory=dict)
    """Lists of values by dotted path. Every combination is a case."""

    @model_validator(mode="after")
    def _is_named(self) -> "CaseEntry":
        if not self.name and not self.grid:
            raise ValueError("a case needs a `name`, or a `grid`")
        if empty := [path for path, values in self.grid.items() if not values]:
            raise SettingError("the list of values is empty", "grid", empty[0])
        return self

    def expanded(self) -> list[tuple[str, Changes]]:
        labels = _short_labels(list(self.grid))
        cases: list[tuple[str, Changes]] = []
        for values in itertools.product(*self.grid.values()):
            parts = [f"{label}={value}" for label, value in zip(labels, values, strict=True)]
            name = ", ".join([self.name, *parts] if self.name else parts)
            cases.append((name, self.set | dict(zip(self.grid, values, strict=True))))
        return cases


class CaseList(Record):
    cases: tuple[CaseEntry, ...] = ()
    """Named variations of the model, or grids of them. With none, the one case is `base`."""

    @field_validator("cases", mode="before")
    @classmethod
    def _one_entry_needs_no_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, dict) else given or ()

    @model_validator(mode="after")
    def _names_are_distinct(self) -> "CaseList":
        if sum(math.prod(map(len, entry.grid.values())) for entry in self.cases) > MOST_CASES:
            raise SettingError(f"there are more than {MOST_CASES:,} cases", "cases")
        named = ((name, ("cases", at)) for at, entry in enumerate(self.cases) for name, _ in entry.expanded())
        check_distinct("cases", named)
        return self


def _short_labels(paths: list[str]) -> list[str]:
    """The last step of each path, or as many steps as tell it from the others."""
    steps = [path.split(".") for path in paths]

    def label(own: list[str]) -> str:
        lengths = (size for size in range(1, len(own)) if sum(other[-size:] == own[-size:] for other in steps) == 1)
        return ".".join(own[-next(lengths, len(own)) :])

    return [label(own) for own in steps]


def changed(content: Mapping[str, Any], changes: Changes) -> dict[str, Any]:
    """A copy of the file's content with the changes made. Raises ValueError for a path that leads nowhere."""
    result = dict(content)
    for path, value in changes.items():
        try:
            result = _with_value(result, path, copy.deepcopy(value))
        except ValueError as error:
            raise ValueError(f"cannot set {path}: {error}") from None
    return result


def _with_value(node: Any, path: str, value: Any) -> Any:
    """Copies only what lies on the path, so that the cases of a large model share the rest."""
    node = {} if node is None else node
    place, rest = first_step(node, path)
    inner = node.get(place) if isinstance(node, dict) else node[place]
    updated = copy.copy(node)
    updated[place] = _with_value(inner, rest, value) if rest else value
    return updated


def first_step(node: Any, path: str) -> tuple[Any, str]:
    """The key or position that the path begins with, and the rest of the path. A key may be new to its mapping."""
    places: list[tuple[str, Any]]
    if isinstance(node, dict):
        places = [(key, key) for key in node]
    elif isinstance(node, list):
        places = [(str(item["name"]), at) for at, item in enumerate(node) if isinstance(item, dict) and "name" in item]
    else:
        raise ValueError(f"the file has only the value {node!r} there, so end the path before {path!r}")
    steps = path.split(".")
    # Longest first, since a name may itself hold dots.
    for size in range(len(steps), 0, -1):
        typed = ".".join(steps[:size])
        # A fault tree may tell two names apart by case alone.
        found = [place for name, place in places if name == typed]
        found = found or [place for name, place in places if name_key(name) == name_key(typed)]
        if len(found) > 1:
            raise ValueError(f"{len(found)} items are called {typed!r}; rename one")
        if found:
            return found[0], ".".join(steps[size:])
    step, _, rest = path.partition(".")
    if isinstance(node, dict):
        return step, rest
    if not step.strip().isdecimal():
        raise ValueError(unknown_name("item", step, (name for name, _ in places)))
    if int(step) >= len(node):
        raise ValueError(f"there is no item {step}: the list has {len(node)}, and they count from 0")
    return int(step), rest
