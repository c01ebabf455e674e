"""The line that builds a system type from the test."""

from typing import Any

from pydantic import GetJsonSchemaHandler, ValidationInfo, model_validator
from pydantic_core import CoreSchema

from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.settings.naming import Known, Name, Names
from manprint.models.settings.numbers import study_parameters


class FromStudy(Record):
    """What to take from the test. `true` takes everything."""

    equipment: Names = ()
    """Only this equipment's failure modes and services. The default is all."""
    condition: Name | None = None
    """The test condition that the operator works under. The default is the baseline."""

    @model_validator(mode="before")
    @classmethod
    def _expand_true(cls, given: Any) -> Any:
        return {} if given is True else given

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [{"const": True}, handler(schema)]}

    @model_validator(mode="after")
    def _was_tested(self, info: ValidationInfo) -> "FromStudy":
        fitted = study_parameters(info)
        if not fitted:
            raise ValueError("there is no study to take this from; put the file in a study's models folder")
        rates = [*fitted.select("failure_rate"), *fitted.select("operating_failure_rate")]
        if not rates:
            raise SettingError(
                "the study has no failure rates; it needs the worksheet maintenance_rates, or a log with hours"
            )
        tested = dict.fromkeys(str(each.equipment) for each in [*rates, *fitted.select("preventive_rate")])
        Known("equipment with a rate called", tested).check(self.equipment, "equipment")
        Known("tested condition", fitted.conditions).check([self.condition] if self.condition else [], "condition")
        return self
