"""Validating a model without its study's fitted parameters."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from manprint.errors import DeferredProblem, InputError, NotYetKnownError, Problem
from manprint.fits.parameters import FittedParameters
from manprint.models.loading.files import Model, read_model
from manprint.models.loading.outlines import model_files


class _Unfitted(FittedParameters):
    def __init__(self) -> None:
        self.asked = False

    def __bool__(self) -> bool:
        return True

    def get(self, name: str) -> NoReturn:
        self.asked = True
        raise NotYetKnownError("the worksheets have not been fitted yet")

    @property
    def parameters(self) -> NoReturn:  # type: ignore[override]
        self.get("")


def loaded_without_fitting(load: Callable[[FittedParameters], Model]) -> Model | None:
    """None if the model takes anything from the study."""
    unfitted = _Unfitted()
    try:
        model = load(unfitted)
    except InputError:
        if unfitted.asked:
            return None
        raise
    uses_study = unfitted.asked or any(case.uses_study for case in model.cases)
    return None if uses_study else replace(model, fitted=FittedParameters())


def problems_before_fitting(folder: Path) -> list[Problem]:
    """Whatever is wrong with a study's model files regardless of its worksheets."""
    problems: list[Problem] = []
    for path in model_files(folder):
        try:
            read_model(path, _Unfitted(), shown_as=path.relative_to(folder).as_posix())
        except InputError as error:
            problems += [problem for problem in error.problems if not isinstance(problem, DeferredProblem)]
    return problems
