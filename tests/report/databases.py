"""Databases to draw from, made without the pipeline."""

from datetime import datetime

import duckdb
import pandas as pd

from manprint.analyses.registry import ANALYSES
from manprint.analyses.shape import Evidence
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.loading import study_models
from manprint.models.solving import combine_models, solve_model
from manprint.tables import CATALOGUE


def evaluated(study, folder):
    """Every table of a study, with the models that `folder` holds."""
    tables = study.tables | measure(study) | fit(study)
    fitted = FittedParameters.from_tables(tables)
    models = tuple(study_models(folder, fitted, study.settings))
    tables |= combine_models(solve_model(model) for model in models)
    evidence, notes = Evidence(study, dict(tables), fitted, models), [CATALOGUE["analysis_notes"].frame()]
    for analysis in ANALYSES:
        answers = analysis.run(evidence)
        notes.append(answers.pop("analysis_notes", notes[0]))
        tables |= answers
    return tables | {"analysis_notes": pd.concat(notes)}


def write_database(path, settings, tables, runs=1, failures=None):
    """Every run has the same results."""
    copied = settings.model_dump(
        include={"description", "synthetic", "marking", "confidence", "baseline_condition", "seed"}
    )
    run = copied | {
        "study": settings.name,
        "input_digest": "a" * 64,
        "code_digest": "b" * 64,
        "version": "0.1.0",
        "settings": settings.model_dump_json(),
        "failures": failures,
    }
    days = pd.date_range(datetime(2025, 3, 1), periods=runs)
    tables = tables | {
        "runs": CATALOGUE["runs"].frame(run | {"run_id": at, "started_at": day} for at, day in enumerate(days, 1))
    }
    path.unlink(missing_ok=True)
    with duckdb.connect(path) as connection:
        connection.execute("BEGIN; CREATE SCHEMA history")
        for name, table in CATALOGUE.items():
            connection.register("frame", tables[name] if name in tables else table.frame())
            connection.execute(f"CREATE TABLE {name} AS FROM frame")
            if name != "runs":
                connection.execute(f"CREATE VIEW history.{name} AS SELECT run_id, {name}.* FROM main.runs, main.{name}")
        connection.execute("COMMIT")
    return path
