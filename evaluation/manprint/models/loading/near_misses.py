"""A case may add a name to a model, so a misspelt name in a path would otherwise pass for a new one."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from manprint.fits.parameters import FittedParameters, parameter_name
from manprint.models.loading.cases import Changes, changed, first_step
from manprint.names import name_key

_ALIKE = 0.7


def notes_on_new_names(
    content: Mapping[str, Any], changes: Changes, description: BaseModel, fitted: FittedParameters
) -> Iterator[str]:
    """A note for each name that is added beside one much like it. Raises ValueError if the path goes on through it.

    `description` is the changed model, validated. Its settings, and the test's own names, are known to be spelt right.
    """
    for path, value in changes.items():
        name, rest, others = _first_new_name(content, path)
        content = changed(content, {path: value})
        by_key = {name_key(other): other for other in others}
        nearest = difflib.get_close_matches(name_key(name), by_key, n=1, cutoff=_ALIKE)
        if not nearest or name_key(name) in map(name_key, [*_tested_names(fitted), *_settings_in(description)]):
            continue
        guess = f"did you mean {by_key[nearest[0]]!r}?"
        if rest:
            whole = path.removesuffix(f".{rest}")
            raise ValueError(f"cannot set {path}: there is no item {name!r}; {guess} To add it, set {whole} as a whole")
        yield f"Setting {path} adds {name!r} to the model; {guess}"


def _first_new_name(node: Any, path: str) -> tuple[str, str, list[str]]:
    """The first step of the path that the content lacks, the rest of the path, and the names that are there instead."""
    while path and node is not None:
        place, path = first_step(node, path)
        if isinstance(node, dict) and place not in node:
            return place, path, list(node)
        node = node[place]
    return "", "", []


def _tested_names(fitted: FittedParameters) -> Iterator[str]:
    for each in fitted.parameters:
        if each.activity:
            yield from (each.activity, parameter_name(each.equipment, each.activity))


def _settings_in(value: Any) -> Iterator[str]:
    if isinstance(value, BaseModel):
        yield from (field.alias or name for name, field in type(value).model_fields.items())
        value = dict(value)
    if isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _settings_in(each)
