"""Records that may be written as a single value: a number, a word, a fitted parameter or an uncertain number."""

from typing import Any, ClassVar

from pydantic import GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema

from manprint.configuration.validation import Record

UNCERTAIN_KEYS = ("estimate", "drawn_from")
NUMBER_SCHEMAS = [{"type": "object", "required": [key]} for key in ("fitted", *UNCERTAIN_KEYS)]


def is_single_value(given: Any) -> bool:
    """The settings of a fitted parameter, or of an uncertain number, stand for one number."""
    return not isinstance(given, dict) or not given.keys().isdisjoint({"fitted", *UNCERTAIN_KEYS})


class SingleValued(Record):
    """A record whose main setting may stand alone."""

    main_setting: ClassVar[str]

    @classmethod
    def written_out(cls, value: Any) -> dict[str, Any]:
        """The settings that a single value stands for."""
        return {cls.main_setting: value}

    @model_validator(mode="before")
    @classmethod
    def _expand_single_value(cls, given: Any) -> Any:
        return cls.written_out(given) if is_single_value(given) and not isinstance(given, cls) else given

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [{"not": {"type": "object"}}, *NUMBER_SCHEMAS, handler(schema)]}
