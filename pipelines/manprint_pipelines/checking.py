"""Every problem of a study at once, whichever stage would meet it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from manprint.analyses.evidence import Evidence
from manprint.analyses.registry import check_analyses
from manprint.errors import InputError, Problem
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.loading.files import model_files, read_model, study_models
from manprint.study.record import Study
from manprint.tables import Tables
from manprint.worksheets.intake import read_study
from manprint_pipelines.unfitted import NOT_YET, Unfitted


@contextmanager
def with_problems_of_models(folder: Path) -> Iterator[None]:
    """Adds to bad worksheets or settings whatever is wrong with the model files regardless of them."""
    try:
        yield
    except InputError as error:
        problems = list(error.problems)
        for path in model_files(folder):
            try:
                read_model(path, Unfitted(), shown_as=path.relative_to(folder).as_posix())
            except InputError as own:
                problems += [problem for problem in own.problems if NOT_YET not in problem.message]
        raise InputError(problems) from None


def checked_evidence(folder: Path, study: Study, tables: Tables) -> Evidence:
    """The study with its models loaded, once they and its requirements and analyses are known to be valid."""
    fitted = FittedParameters.from_tables(tables)
    try:
        models = tuple(study_models(folder, fitted, study.settings))
    except InputError as error:
        raise InputError([*error.problems, *_problems_beside_models(Evidence(study, tables, fitted))]) from None
    evidence = Evidence(study, tables, fitted, models)
    check_analyses(evidence)
    return evidence


def _problems_beside_models(evidence: Evidence) -> list[Problem]:
    """A reference to a model may be sound while that model's file is not, so those wait."""
    try:
        check_analyses(evidence)
    except InputError as error:
        return [problem for problem in error.problems if "model" not in (problem.column or "").split(".")]
    return []


def measure_study(folder: Path, study: Study) -> Tables:
    with with_problems_of_models(folder):
        return measure(study)


def fit_study(folder: Path, study: Study) -> Tables:
    with with_problems_of_models(folder):
        return fit(study)


def check_study(folder: Path) -> Evidence:
    """Reads and validates everything; solves no model and writes nothing."""
    with with_problems_of_models(folder):
        study = read_study(folder)
    return checked_evidence(folder, study, measure_study(folder, study) | fit_study(folder, study))
