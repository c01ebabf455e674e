"""Databases to draw from, made without Dagster."""

from datetime import datetime, timedelta

import duckdb
import pandas as pd
import pyarrow as pa

from manprint.analyses.evidence import Evidence
from manprint.analyses.registry import ANALYSES
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.loading.files import study_models
from manprint.models.solving import combine_models, solve_model
from manprint.tables import CATALOGUE
from manprint.tables.declaration import SQL_TYPES


def evaluated(study, folder=None, without=()):
    """Every table of a study, with the models that `folder` holds, and all analyses but those named."""
    tables = study.tables | measure(study) | fit(study)
    fitted = FittedParameters.from_tables(tables)
    models = tuple(study_models(folder, fitted, study.settings)) if folder else ()
    tables |= combine_models(solve_model(model) for model in models)
    evidence, notes = Evidence(study, dict(tables), fitted, models), [CATALOGUE["analysis_notes"].frame()]
    for analysis in (each for each in ANALYSES if each.name not in without):
        answers = analysis.run(evidence)
        notes.append(answers.pop("analysis_notes", notes[0]))
        tables |= answers
    return tables | {"analysis_notes": pd.concat(notes)}


def run_rows(settings, run_ids, failures=None):
    copied = {"description", "synthetic", "marking", "confidence", "baseline_condition", "seed"}
    run = settings.model_dump(include=copied) | {
        "study": settings.name,
        "input_digest": "a" * 64,
        "code_digest": "b" * 64,
        "version": "0.1.0",
        "settings": settings.model_dump_json(),
        "failures": failures,
    }
    start = datetime(2025, 3, 1)
    return CATALOGUE["runs"].frame(run | {"run_id": at, "started_at": start + timedelta(at - 1)} for at in run_ids)


def write_database(path, settings, tables, runs=1, failures=None):
    """Several times quicker than the publisher, for want of comments and views. Every run has the same results."""
    tables = tables | {"runs": run_rows(settings, range(1, runs + 1), failures)}
    path.unlink(missing_ok=True)
    with duckdb.connect(path) as connection:
        connection.execute("BEGIN; CREATE SCHEMA history")
        for name, table in CATALOGUE.items():
            if len(tables.get(name, ())):
                connection.register("frame", pa.Table.from_pandas(tables[name], preserve_index=False))
                connection.execute(f"CREATE TABLE {name} AS FROM frame")
            else:
                columns = ", ".join(f'"{column.name}" {SQL_TYPES[column.type]}' for column in table.columns)
                connection.execute(f"CREATE TABLE {name} ({columns})")
        for name in ("effectiveness", "availability"):
            connection.execute(f"CREATE TABLE history.{name} AS SELECT run_id, {name}.* FROM runs, {name}")
        connection.execute("COMMIT")
    return path
