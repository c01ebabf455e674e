"""From a document to a typed record, or to every problem with its line."""

import difflib
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from manprint.configuration.yaml_files import Document, SettingPath
from manprint.errors import InputError, Problem, SettingError, problem_type
from manprint.names import unknown_name

_WORDING = {
    "Input should": "should",
    "greater than or equal to": "at least",
    "less than or equal to": "at most",
    "greater than": "more than",
    "a valid number, unable to parse string as a number": "a plain number, such as 4478 or 0.75",
}
_SURE_MISSPELLING = 0.85
_NUMBERS = (int, float, int | None, float | None)


class Record(BaseModel):
    """Base of everything read from YAML: read-only, finite numbers, no unknown settings.

    A field's docstring becomes its description in the JSON Schema, when that is generated. A validator raises
    ValueError, or SettingError to point below itself.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _mark_refusals(cls, given: Any) -> Any:
        """Only here are the valid names at hand, so the message travels in place of the value."""
        if not isinstance(given, dict):
            return given
        known = _settings_of(cls)
        return {
            key: _marked(key, value, known)
            for key, value in given.items()
            if not (value is None and key in known and _is_section(known[key]))
        }


USED_WIDELY = ConfigDict(defer_build=False)
"""For a record that many others hold: its schema is then built once, and not again for each of them."""


@cache
def _settings_of(record: type[Record]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in record.model_fields.items()}


def _marked(key: Any, value: Any, known: dict[str, FieldInfo]) -> Any:
    if key not in known:
        return _Refusal(_no_such_setting(str(key), known))
    if isinstance(value, bool) and known[key].annotation in _NUMBERS:  # pydantic would take it for 1 or 0
        return _Refusal("expected a number", str(value))
    return value


def _no_such_setting(key: str, known: dict[str, FieldInfo]) -> str:
    """A setting that has lost its indentation is told where it belongs."""
    homes = [
        f"`{name}`"
        for name, field in known.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, Record) and key in kind.model_fields
    ]
    if len(homes) == 1 and not difflib.get_close_matches(key, known, cutoff=_SURE_MISSPELLING):
        return f"this setting belongs under {homes[0]}; indent it there"
    return unknown_name("setting", key, known)


def _is_section(field: FieldInfo) -> bool:
    """A list or a group of settings that is empty by default, so that a heading with nothing under it is no mistake."""
    return field.default == () or isinstance(field.default_factory, type)


@dataclass(frozen=True)
class _Refusal:
    """Stands in for a value, which no field then takes."""

    message: str
    value: str | None = None


RecordType = TypeVar("RecordType", bound=Record)


def validate(record: type[RecordType], document: Document, context: Any = None) -> RecordType:
    try:
        return record.model_validate(document.content, context=context)
    except ValidationError as error:
        raise InputError(_problem(document, each) for each in error.errors() if not _is_echo(each)) from None


def _is_echo(details: ErrorDetails) -> bool:
    """Pydantic counts a tuple's items without those that it refused, and so reports them a second time."""
    return details["type"] == "too_short" and len(details["input"]) >= details["ctx"]["min_length"]


def _problem(document: Document, details: ErrorDetails) -> Problem:
    given, cause = details["input"], details.get("ctx", {}).get("error")
    path = _path_in_file(document.content, details["loc"], keep_last=details["type"] == "missing")
    if isinstance(given, _Refusal):
        return document.problem(path, given.message, given.value)
    if details["type"] == "missing":
        return document.problem(path, "this setting is required")
    if isinstance(cause, SettingError):
        path += cause.path
    if details["type"] in ("model_type", "dict_type", "model_attributes_type"):
        message = "expected settings of the form `name: value`"
    elif details["type"] in ("tuple_type", "list_type"):
        message = "expected a list: `[a, b]`, or lines that start with `- `"
    elif details["type"] == "too_short" and not given:
        message = "this is empty, but needs at least 1 entry"
    elif details["type"] == "float_parsing" and str(given).endswith("%"):
        message = "should be a plain number; write 75% as 0.75"
    else:
        message = str(cause) if cause else _in_our_words(details["msg"])
    value = None if isinstance(given, dict | list | BaseModel | None) else str(given)
    return problem_type(cause)(**vars(document.problem(path, message, value)))


def _in_our_words(message: str) -> str:
    for theirs, ours in _WORDING.items():
        message = message.replace(theirs, ours)
    return message


def _path_in_file(content: Any, location: SettingPath, *, keep_last: bool) -> SettingPath:
    """Pydantic's location without the steps that it adds for the branches of a union."""
    path: list[str | int] = []
    for position, step in enumerate(location, 1):
        in_list = isinstance(content, list) and isinstance(step, int) and step < len(content)
        if in_list or (isinstance(content, dict) and step in content):
            path.append(step)
            content = content[step]
        elif keep_last and position == len(location):
            path.append(step)
    return tuple(path)
