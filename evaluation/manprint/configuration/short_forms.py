"""The shorter ways of writing a setting, which study.yaml and every kind of model share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from manprint.errors import SettingError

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


def by_name(given: Any) -> Any:
    """A name with nothing after its colon has no settings, and neither has one that stands alone or in a list."""
    if isinstance(given, dict):
        return {name: {} if settings is None else settings for name, settings in given.items()}
    if not isinstance(given, list | str):
        return {} if given is None else given
    mapping: dict[str, Any] = {}
    for position, item in enumerate(_as_list(given)):
        if isinstance(item, dict) and isinstance(item.get("name"), str):
            raise SettingError(f"these go by name: write `{item['name']}:` and then its settings", position)
        if not isinstance(item, dict | str | int | float):
            raise SettingError("expected a name", position)
        for name, settings in item.items() if isinstance(item, dict) else [(str(item), None)]:
            if name in mapping:
                raise SettingError(f"{name!r} is listed twice", position)
            mapping[name] = settings
    return by_name(mapping)


class _ByName(ShortForm):
    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        item = {"anyOf": [handler(schema)["additionalProperties"], {"type": ["null", "array"]}]}
        return {"type": list(self.json_types), "additionalProperties": item}


def without_blanks(given: Any) -> Any:
    """A section with nothing after its colon is as if it were not there."""
    return {key: value for key, value in given.items() if value is not None} if isinstance(given, dict) else given


ONE_OR_MORE = ShortForm(_as_list, ("string", "number", "object"))
OneOrMore = Annotated[tuple[Item, ...], ONE_OR_MORE]
BY_NAME = _ByName(by_name, ("object", "array", "string", "null"))
ByName = Annotated[dict[str, Item], BY_NAME]
