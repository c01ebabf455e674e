"""Numbers that are worked out from others.

probability: {weibull: {scale: 900, shape: 2}}
failure_rate: {mul: [2, {parameter: pump rate}]}
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, TypeAdapter, ValidationError, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.settings.numbers import NonNegative, Number, Probability, Within, study_parameters
from manprint.models.states.description.operations import OPERATIONS
from manprint.names import unknown_name

MISSION_HOURS, PARAMETER = "mission_hours", "parameter"
_AnyNumber = Annotated[Number, Within()]


@dataclass(frozen=True)
class Reference:
    """One of the model's `parameters`, or with no name the hours operated in the mission."""

    name: str | None = None


@dataclass(frozen=True)
class Calculation:
    operation: str
    arguments: Mapping[Any, "Term"]
    """By name for a law, and otherwise by position."""


Term = Number | Reference | Calculation


def is_calculation(given: Any) -> bool:
    if isinstance(given, dict):
        return len(given) == 1 and (PARAMETER in given or next(iter(given)) in OPERATIONS)
    return given == MISSION_HOURS


def terms_in(term: Term | None) -> Iterator[Term | None]:
    """The term and all inside it, without going into parameters."""
    yield term
    for argument in term.arguments.values() if isinstance(term, Calculation) else ():
        yield from terms_in(argument)


@cache
def _plain_numbers() -> TypeAdapter[Any]:
    return TypeAdapter(_AnyNumber)


def _term(given: Any, info: ValidationInfo, path: SettingPath) -> Term:
    if not is_calculation(given):
        given = int(given) if isinstance(given, bool) else given
        try:
            return _plain_numbers().validate_python(given, context=info.context)
        except ValidationError as error:
            first = error.errors()[0]
            cause = first.get("ctx", {}).get("error")
            # A name that awaits the study's fits must stay the sort of error that it is.
            raise (cause if isinstance(cause, ValueError) else SettingError(first["msg"], *path)) from None
    if given == MISSION_HOURS:
        return Reference()
    ((name, arguments),) = given.items()
    if name == PARAMETER:
        return Reference(str(arguments))
    if OPERATIONS[name].is_deviate:
        study_parameters(info)
    path = (*path, name)
    placed = _placed(name, arguments, path)
    return Calculation(name, {place: _term(each, info, (*path, place)) for place, each in placed.items()})


def _placed(name: str, arguments: Any, path: SettingPath) -> dict[Any, Any]:
    operation = OPERATIONS[name]
    if operation.counts is not None:
        arguments = arguments if isinstance(arguments, list) else [arguments]
        if mistake := operation.wrong_count(len(arguments)):
            raise SettingError(f"`{name}` {mistake}", *path)
        return dict(enumerate(arguments))
    settings = operation.settings
    if not isinstance(arguments, dict):
        raise SettingError(f"expected settings of the form `name: value`, from {', '.join(settings)}", *path)
    arguments = {"time": MISSION_HOURS} | arguments
    if unknown := [each for each in arguments if each not in settings]:
        raise SettingError(unknown_name("setting", str(unknown[0]), settings), *path, unknown[0])
    if missing := [each for each, is_required in settings.items() if is_required and each not in arguments]:
        raise SettingError(f"`{name}` needs `{missing[0]}`", *path)
    return arguments


def or_calculation(json_schema: dict[str, Any]) -> dict[str, Any]:
    names = {"pattern": f"^({'|'.join([PARAMETER, *OPERATIONS])})$"}
    return {"anyOf": [json_schema, {"type": "object", "maxProperties": 1, "propertyNames": names}]}


class _OrCalculated:
    """Makes a field that takes a number take a calculation too."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_wrap_validator_function(self._read, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return or_calculation(handler(schema))

    @staticmethod
    def _read(given: Any, read_number: Any, info: ValidationInfo) -> Term:
        return _term(given, info, ()) if is_calculation(given) else read_number(given)


CalculatedNumber = Annotated[_AnyNumber, _OrCalculated()]
CalculatedRate = Annotated[NonNegative, _OrCalculated()]
CalculatedProbability = Annotated[Probability, _OrCalculated()]
