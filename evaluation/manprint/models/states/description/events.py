"""Events and the library of failure modes that they share."""

from typing import Annotated, Any

from pydantic import AfterValidator, GetJsonSchemaHandler, ValidationInfo, model_validator
from pydantic_core import CoreSchema

from manprint.configuration.single_values import SingleValued
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.numbers import NonNegative, study_parameters
from manprint.models.states.description.calculations import (
    CalculatedProbability,
    CalculatedRate,
    is_calculation,
    or_calculation,
)


def _ask_for_draws(spread: Distribution, info: ValidationInfo) -> Distribution:
    study_parameters(info)
    return spread


Uncertainty = Annotated[Distribution, AfterValidator(_ask_for_draws)]


class FailureMode(SingleValued):
    """How likely a failure is and what it costs. A bare number, fitted parameter or calculation is the probability."""

    main_setting = "probability"
    probability: CalculatedProbability | None = None
    """The chance that it happens in the mission. In a repairable model, the chance that it holds when called on."""
    failure_rate: CalculatedRate | None = None
    """Failures per operating hour. A repairable model prefers it to `probability`; any other prefers `probability`."""
    downtime: NonNegative | None = None
    """Mean hours from the failure to the end of its repair."""
    cost: NonNegative | None = None
    """The cost of one failure."""
    uncertainty: Uncertainty | None = None
    """The distribution of a factor on each number that is not fitted. The default is the model's."""
    label: str | None = None
    """What it is, in words."""

    @model_validator(mode="before")
    @classmethod
    def _expand_calculation(cls, given: Any) -> Any:
        return cls.written_out(given) if is_calculation(given) else given

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return or_calculation(super().__get_pydantic_json_schema__(schema, handler))


class BasicEvent(FailureMode):
    """A hardware failure or a human error. Sharing a failure mode does not make events dependent."""

    mode: str | None = None
    """The entry of `failure_modes` that supplies each setting not given here."""
