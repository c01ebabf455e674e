"""What a projection file says."""

from collections.abc import Callable
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator, model_validator

from manprint.fits.parameters import FittedParameters
from manprint.models.kind import ModelDescription
from manprint.models.settings.naming import Known, check_distinct
from manprint.models.settings.numbers import NonNegative, Positive, Probability, check_population, study_parameters
from manprint.names import find_name
from manprint.study.population import Population, round_scores
from manprint.vocabulary import COMPOSITES

_STANDARD_SCORES = {"AFQT": (20, 40, 60, 80)} | dict.fromkeys(COMPOSITES, (90, 100, 110, 120))


class Projection(ModelDescription):
    """E and A_M over periods like the test, with soldiers drawn from a stated population."""

    kind: Literal["projection"]
    population: Population | None = None
    """Operators and maintainers alike. The default is the soldiers tested."""
    operators: Population | None = None
    """The operators, if they differ from `population`."""
    maintainers: Population | None = None
    """The maintainers, if they differ from `population`."""
    task_success: dict[str, Probability] = Field(default_factory=dict)
    """Tasks whose chance of success is set outright, under every condition."""
    failures_removed: dict[str, Probability] = Field(default_factory=dict)
    """By task, the share of its failures that a redesign removes. The rest keep the test's uncertainty."""
    repair_hours: dict[str, NonNegative] = Field(default_factory=dict)
    """Failure modes, as EQUIPMENT/MODE, whose mean repair time is set outright."""
    repair_time_factor: NonNegative = 1.0
    """Multiplies every repair time."""
    failure_rate_factor: NonNegative = 1.0
    """Multiplies every failure rate."""
    p_m: Probability | None = None
    """Sets P_m outright."""
    period_hours: Positive | None = None
    """Length of one period. The default is the test's total time; operating time and delays scale with it."""
    missions: int = Field(default=100, ge=1, le=10**9)
    """Missions under each condition in one period."""
    soldiers: int = Field(default=5, ge=1, le=1000)
    """Soldiers who share each task or kind of maintenance in one period."""
    replications: int = Field(default=10_000, ge=2, le=10**9)
    """Periods to simulate."""

    _populations_were_tested = field_validator("population", "operators", "maintainers")(check_population)

    @field_validator("task_success", "failures_removed", "repair_hours")
    @classmethod
    def _names_were_tested(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        fitted = study_parameters(info)
        if info.field_name != "repair_hours":
            what, known = "task", [str(each.activity) for each in fitted.select("p_success")]
        else:
            what, known = "failure mode", [f"{each.equipment}/{each.activity}" for each in fitted.select("repair_time")]
        for name in given:
            Known(what, known).check([name], name)
        check_distinct(f"{what}s", ((name, (name,)) for name in given))
        return {str(find_name(name, known)): value for name, value in given.items()}

    @model_validator(mode="wrap")
    @classmethod
    def _has_a_study(cls, given: Any, validated: Callable[[Any], Any], info: ValidationInfo) -> Any:
        """With no study, that is the only problem. With one that is not fitted yet, the file's own come first."""
        fitted = study_parameters(info)
        projection = validated(given) if fitted else None
        if not _measured_anything(fitted):
            raise ValueError("a projection needs a study that measured effectiveness or availability")
        return projection


def _measured_anything(fitted: FittedParameters) -> bool:
    return bool(fitted.conditions) or has_availability(fitted)


def has_availability(fitted: FittedParameters) -> bool:
    """Whether every maintenance activity has a rate."""
    rated = {
        (each.equipment, each.activity) for name in ("failure_rate", "preventive_rate") for each in fitted.select(name)
    }
    return bool(fitted.get("p_m") and rated) and all(
        (each.equipment, each.activity) in rated for each in fitted.select("p_m")
    )


def _tested_scores(fitted: FittedParameters, predictor: str) -> list[float]:
    fits = (each for each in fitted.parameters if each.predictor == predictor)
    ends = [end for each in fits for end in (each.score_min, each.score_max) if end is not None]
    return round_scores(min(ends), max(ends)) if ends else []


def standard_projection(fitted: FittedParameters) -> dict[str, Any] | None:
    """The content of the projection that runs with no file; None if the study measured nothing."""
    if not _measured_anything(fitted):
        return None
    cases = [
        {"name": f"{predictor}={score:g}", "set": {"population": {predictor: score}}}
        for predictor in fitted.predictors
        for score in _STANDARD_SCORES.get(predictor) or _tested_scores(fitted, predictor)
    ]
    return {
        "kind": "projection",
        "description": "E and A_M if every operator and maintainer had the stated score.",
        "cases": [{"name": "as tested"}, *cases],
    }
