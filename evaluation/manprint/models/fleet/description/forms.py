"""The forgiving forms that several settings share."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from manprint.configuration.short_forms import BY_NAME, OneOrMore, ShortForm
from manprint.configuration.single_values import is_single_value
from manprint.configuration.validation import Record
from manprint.models.settings.naming import Name, check_distinct
from manprint.names import name_key

Item = TypeVar("Item")
MOST_OF_ANYTHING = 100_000


def _time_alone(given: Any) -> Any:
    if isinstance(given, bool):
        return {} if given else None
    is_time = given is not None and (is_single_value(given) or "distribution" in given)
    return {"time": given} if is_time and not isinstance(given, Record) else given


TIME_ALONE = ShortForm(_time_alone, ("boolean", "number", "string", "object"))
"""For settings whose `time` may stand alone. `false` is as if they were left out."""


def _distinct(given: dict[str, Any]) -> dict[str, Any]:
    check_distinct("of these", ((name, (name,)) for name in given))
    return given


ByName = Annotated[dict[Name, Item], BY_NAME, AfterValidator(_distinct)]
"""Unlike in a fault tree, names that differ only in case or spacing are refused."""
Count = Annotated[int, Field(ge=0, le=MOST_OF_ANYTHING, strict=True)]
Priority = Annotated[int, Field(ge=0, le=1000, strict=True)]
Quantity = Annotated[float, Field(ge=0)]
Word = Annotated[Item, BeforeValidator(lambda given: name_key(given) if isinstance(given, str) else given)]
State = Word[Literal["operating", "operable", "inoperable"]]
STATE_NAMES: tuple[Any, ...] = ("operating", "operable", "inoperable")
States = OneOrMore[State]
EVERY = "*"
"""The key under which a bare number is kept, where numbers may also be given by name."""
NumberOrByName = Annotated[
    dict[Name, Item], ShortForm(lambda given: {EVERY: given} if is_single_value(given) else given, ("number", "string"))
]
