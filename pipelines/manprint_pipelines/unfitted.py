"""Validating a model file without its study."""

from typing import NoReturn

from manprint.fits.parameters import FittedParameters

NOT_YET = "the worksheets have not been fitted yet"


class Unfitted(FittedParameters):
    """Stands in for parameters that are not at hand, so that the rest of a model file can be validated."""

    def __init__(self) -> None:
        self.asked = False

    def __bool__(self) -> bool:
        return True

    def get(self, name: str) -> NoReturn:
        self.asked = True
        raise ValueError(NOT_YET)

    @property
    def parameters(self) -> NoReturn:  # type: ignore[override]
        self.get("")
