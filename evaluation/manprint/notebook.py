"""The library without Dagster: a study goes in, and frames by table name come out. Nothing is written to disk."""

import os
from pathlib import Path

import pandas as pd

from manprint.analyses.evidence import Evidence
from manprint.analyses.registry import ANALYSES, check_analyses
from manprint.fits import stage as fits
from manprint.fits.parameters import FittedParameters
from manprint.measures import stage as measures
from manprint.models.loading.files import read_model
from manprint.models.solving import combine_models, solve_model
from manprint.study.record import Study
from manprint.tables import GROUPS, Tables
from manprint.worksheets import intake

Location = str | os.PathLike[str]


def read_study(folder: Location) -> Study:
    """A study folder, validated. Its `tables` are the worksheets. Raises InputError with every problem."""
    return intake.read_study(Path(folder))


def measure(study: Study | Location) -> Tables:
    """The handbook's forms E to N: `effectiveness`, `availability` and the tables behind them."""
    return measures.measure(_study(study))


def fit(study: Study | Location) -> Tables:
    """`regressions`, `fitted_parameters` and the tables behind them."""
    return fits.fit(_study(study))


def solve(model_file: Location, study: Study | Location | None = None) -> Tables:
    """`model_results` and the detail tables of one model. It needs `study` only if it names fitted parameters."""
    if study is None:
        return solve_model(read_model(Path(model_file)))
    study = _study(study)
    return solve_model(read_model(Path(model_file), FittedParameters.from_tables(fit(study)), study.settings))


def evaluate(folder: Location) -> Tables:
    """Everything that `manprint run` computes: worksheets, measures, fits, models and analyses."""
    evidence = Evidence.read(Path(folder))
    check_analyses(evidence)
    evidence = evidence.with_models(evidence.models, combine_models(map(solve_model, evidence.models)))
    answers = [analysis.run(evidence) for analysis in ANALYSES]
    for table in GROUPS["analyses"]:
        parts = [answer[table.name] for answer in answers if table.name in answer]
        evidence.tables[table.name] = pd.concat([table.frame(), *parts], ignore_index=True)
    return evidence.study.tables | evidence.tables


def _study(given: Study | Location) -> Study:
    return given if isinstance(given, Study) else read_study(given)
