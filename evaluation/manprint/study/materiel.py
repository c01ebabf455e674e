"""A materiel function's chance of success: a figure, or successes out of trials."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator

_COUNT = re.compile(r"\s*([0-9]{1,12})\s*(?:/|of|out of)\s*([0-9]{1,12})\s*")


class Count(float):
    """A chance that remembers the trials behind it."""

    successes: int
    trials: int

    def __new__(cls, successes: int, trials: int) -> "Count":
        count = super().__new__(cls, successes / trials)
        count.successes, count.trials = successes, trials
        return count

    def __reduce__(self) -> tuple[type, tuple[int, int]]:
        return Count, (self.successes, self.trials)


def _read(given: Any, as_number: ValidatorFunctionWrapHandler) -> float:
    if not (isinstance(given, str) and (found := _COUNT.fullmatch(given))):
        return given if isinstance(given, Count) else as_number(given)
    successes, trials = map(int, found.groups())
    if successes > trials or not trials:
        raise ValueError("expected successes out of trials, such as 18/20")
    return Count(successes, trials)


def _written(chance: float) -> float | str:
    return f"{chance.successes}/{chance.trials}" if isinstance(chance, Count) else chance


_Share = Annotated[float, Field(ge=0, le=1)]
_Written = _Share | Annotated[str, Field(pattern=f"^{_COUNT.pattern}$")]
_Chance = Annotated[_Share, WrapValidator(_read, json_schema_input_type=_Written), PlainSerializer(_written)]
MaterielFunctions = Annotated[
    dict[str, _Chance],
    Field(min_length=1),
    BeforeValidator(
        lambda given: {"materiel": given} if type(given) in (int, float, str) else given,
        json_schema_input_type=_Written | dict[str, _Written],
    ),
]
