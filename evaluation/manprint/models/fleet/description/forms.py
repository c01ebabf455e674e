"""The forgiving forms that several settings share."""

from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema

from manprint.models.distributions import Distribution
from manprint.models.naming import Name, check_distinct
from manprint.names import name_key
from manprint.study.short_forms import OneOrMore, ShortForm
from manprint.study.validation import Record

Item = TypeVar("Item")
MOST_OF_ANYTHING = 100_000


def _blank_is_empty(given: Any) -> Any:
    """`shop:` with nothing after it has no settings, and a list of names is those names with none."""
    if isinstance(given, list) and all(isinstance(name, str | int) for name in given):
        check_distinct("of these", ((str(name), (position,)) for position, name in enumerate(given)))
        return {str(name): {} for name in given}
    if isinstance(given, dict):
        return {name: {} if settings is None else settings for name, settings in given.items()}
    return {} if given is None else given


def _distinct(given: dict[str, Any]) -> dict[str, Any]:
    check_distinct("of these", ((name, (name,)) for name in given))
    return given


ByName = Annotated[dict[Name, Item], ShortForm(_blank_is_empty, ("array", "null")), AfterValidator(_distinct)]
Count = Annotated[int, Field(ge=0, le=MOST_OF_ANYTHING, strict=True)]
Quantity = Annotated[float, Field(ge=0)]
Word = Annotated[Item, BeforeValidator(lambda given: name_key(given) if isinstance(given, str) else given)]
State = Word[Literal["operating", "operable", "inoperable"]]
STATE_NAMES: tuple[Any, ...] = ("operating", "operable", "inoperable")
States = OneOrMore[State]
EVERY = "*"
"""The key under which a bare number is kept, where numbers may also be given by name."""
NumberOrByName = Annotated[
    dict[Name, Item], ShortForm(lambda given: given if _is_by_name(given) else {EVERY: given}, ("number", "string"))
]


def _is_by_name(given: Any) -> bool:
    return isinstance(given, dict) and "fitted" not in given


class Brief(Record):
    """A record whose main setting may stand alone."""

    main_setting: ClassVar[str]

    @model_validator(mode="before")
    @classmethod
    def _expand_main_setting(cls, given: Any) -> Any:
        return given if _is_by_name(given) or isinstance(given, cls) else {cls.main_setting: given}

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [{"not": {"type": "object"}}, {"required": ["fitted"]}, handler(schema)]}


def fixed(value: Any) -> Distribution:
    return Distribution.model_construct(distribution="fixed", value=value)


def exponential(**parameter: Any) -> Distribution:
    return Distribution.model_construct(distribution="exponential", **parameter)


def uniform(low: float, high: float) -> Distribution:
    return Distribution.model_construct(distribution="uniform", low=low, high=high)
