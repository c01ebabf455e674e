"""`manprint solve`: one model, without Dagster."""

import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from manprint.errors import InputError, Problem
from manprint.fits.parameters import FittedParameters
from manprint.models.loading.files import MODELS_FOLDER, PROJECTION, Model, built_in_projection, model_files, read_model
from manprint.models.replication.cluster import execution_on
from manprint.models.solving import MODEL_TABLES, solve_model
from manprint.names import find_name, unknown_name
from manprint.shipped import EXAMPLE_MODELS
from manprint.study.settings import STUDY_FILE, StudySettings, read_settings
from manprint.tables import GROUPS
from manprint.tables.models import MODEL_NOTES
from manprint_pipelines.cli.formats import Format, write_rows
from manprint_pipelines.cli.terminal import progress_display, say
from manprint_pipelines.unfitted import Unfitted


def solve_and_print(
    given: str, study: Path | None, cases: list[str], table: str, form: Format, scheduler: str | None
) -> None:
    model, settings = _load(given, study)
    model, table = _with_only(model, cases), _table_of(model, table)
    scheduler = scheduler or (settings.operations.scheduler if settings else None)
    with progress_display() as progress, execution_on(scheduler, progress) as execution:
        tables = solve_model(model, execution)
    for subject, message in tables[MODEL_NOTES.name][["subject", "message"]].itertuples(index=False):
        say(f"Note: {subject}: {message}")
    frame = tables[table] if table in tables else next(each.frame() for each in MODEL_TABLES if each.name == table)
    if form is Format.TABLE and len(frame):
        frame = _for_reading(frame)
    write_rows(list(frame.columns), frame.astype(object).where(frame.notna(), None).to_numpy(), form, sys.stdout)


def _for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    """Without empty columns, and with a long note said once instead of on every line."""
    for note in frame.get("interval_note", pd.Series()).dropna().unique():
        say(f"Note: {note}")
    return frame.drop(columns="interval_note", errors="ignore").dropna(axis="columns", how="all")


def _load(given: str, study: Path | None) -> tuple[Model, StudySettings | None]:
    path = Path(given)
    study = study or _study_around(path)
    if study is None:
        return read_model(_find(given, _examples())), None
    settings, _ = read_settings(study)
    own = {file.stem: file for file in model_files(study)}
    if given == PROJECTION and given not in own and not path.is_file():
        if model := built_in_projection(_fitted(study), settings):
            return model, settings
        raise InputError(Problem("the study has no worksheets to project from", str(study)))
    path = _find(given, _examples() | own)
    # Fitting takes seconds, and a model that names no parameter does not need sound worksheets.
    unfitted = Unfitted()
    try:
        model = read_model(path, unfitted, settings)
        if not unfitted.asked and not any(case.uses_study for case in model.cases):
            return replace(model, fitted=FittedParameters()), settings
    except InputError:
        if not unfitted.asked:
            raise
    return read_model(path, _fitted(study), settings), settings


def _study_around(path: Path) -> Path | None:
    folders = (folder.parent for folder in path.absolute().parents if folder.name == MODELS_FOLDER)
    return next((folder for folder in folders if (folder / STUDY_FILE).is_file()), None) if path.is_file() else None


def _fitted(study: Path) -> FittedParameters:
    from manprint.fits.stage import fit
    from manprint.worksheets.intake import read_study

    return FittedParameters.from_tables(fit(read_study(study)))


def _examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(EXAMPLE_MODELS.rglob("*")) if path.suffix in (".yaml", ".xml")}


def _find(given: str, named: dict[str, Path]) -> Path:
    path = Path(given)
    with suppress(OSError):
        if path.exists() and not path.is_dir():
            return path
    if name := find_name(given, named):
        return named[name]
    if path.is_dir():
        raise InputError(Problem("this is a folder, not a model file; `manprint run` takes a study", given))
    if path.suffix or len(path.parts) > 1:
        raise InputError(Problem("there is no such file", given))
    raise InputError(unknown_name("file or example model", given, named))


def _with_only(model: Model, wanted: list[str]) -> Model:
    names = [case.name for case in model.cases]
    if unknown := [name for name in wanted if not find_name(name, names)]:
        raise InputError(Problem(unknown_name("case", name, names), model.file) for name in unknown)
    return replace(model, cases=tuple(case for case in model.cases if not wanted or find_name(case.name, wanted)))


def _table_of(model: Model, wanted: str) -> str:
    names = [table.name for table in (*GROUPS["models"], *GROUPS.get(model.kind, ()))]
    if name := find_name(wanted, names) or find_name(f"{model.kind}_{wanted}", names):
        return name
    raise InputError(unknown_name(f"{model.kind} table", wanted, names))
