"""The shorter ways of writing a setting, which study.yaml and every kind of model share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

Item = TypeVar("Item")


@dataclass(frozen=True)
class ShortForm:
    """Lets a setting be written another way as well, and says so in the JSON Schema."""

    expand: Callable[[Any], Any]
    json_types: tuple[str, ...]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.expand, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [handler(schema), {"type": list(self.json_types)}]}


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def without_blanks(given: Any) -> Any:
    """A section with nothing after its colon is as if it were not there."""
    return {key: value for key, value in given.items() if value is not None} if isinstance(given, dict) else given


ONE_OR_MORE = ShortForm(_as_list, ("string", "number", "object"))
OneOrMore = Annotated[tuple[Item, ...], ONE_OR_MORE]
