"""One run of one study. Each stage pulls what it rests on, so any part of it can be asked for first."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

import pandas as pd

from manprint.analyses.answers import Analysis
from manprint.analyses.evidence import Evidence
from manprint.analyses.registry import ANALYSES
from manprint.digests import digest, library_digest
from manprint.errors import InputError
from manprint.models.loading.files import Model
from manprint.models.replication.cluster import execution_on
from manprint.models.replication.execution import Execution, Progress, silent
from manprint.models.solving import combine_models, solve_model
from manprint.names import find_name
from manprint.study.record import Study
from manprint.study.settings import STUDY_FILE, read_settings
from manprint.tables import CATALOGUE, Tables
from manprint.tables.analyses import ANALYSIS_NOTES
from manprint.tables.fits import FITTED_PARAMETERS, PARAMETER_LOADINGS
from manprint.tables.models import MODELS
from manprint.worksheets.intake import read_study
from manprint_pipelines.checking import checked_evidence, fit_study, measure_study, with_problems_of_models
from manprint_pipelines.failures import RunError, explained
from manprint_pipelines.results_folder import ResultsFolder
from manprint_pipelines.stages.inputs import Inputs, signature
from manprint_pipelines.stages.store import Stage, Store

_log = logging.getLogger("manprint")


@contextmanager
def open_run(
    folder: Path, out: Path | None = None, scheduler: str | None = None, progress: Progress = silent
) -> Iterator["Run"]:
    """Waits for its turn at the results folder, and holds that until the block ends."""
    if not (folder / STUDY_FILE).is_file():
        read_settings(folder)  # says what is missing, before a results folder is made there
    results = ResultsFolder.of_study(folder, out)
    with results.turn(), ExitStack() as stack:
        yield Run(folder, results, progress, lambda own: stack.enter_context(execution_on(scheduler or own, progress)))


class Run:
    def __init__(
        self, folder: Path, results: ResultsFolder, progress: Progress, connect: Callable[[str | None], Execution]
    ) -> None:
        self.folder, self.results, self.progress = folder, results, progress
        self.started_at = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        self.store = Store(results.stages)
        self.errors: list[Exception] = []
        """What stopped each step that did not finish. Dagster itself keeps only their text."""
        self._connect = connect
        self._answers: dict[str, Stage] = {}

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs.of(self.folder)

    @cached_property
    def intake(self) -> Stage:
        def read() -> Tables:
            tables = read_study(self.folder).tables
            self._refuse_moving_files()
            return tables

        with with_problems_of_models(self.folder):
            return self._stage("Reading the worksheets", self.inputs.digest(models=False), read)

    @cached_property
    def study(self) -> Study:
        tables = sound_tables([self.intake])
        settings, document = read_settings(self.folder)
        return Study(settings, tables, document)

    @cached_property
    def measures(self) -> Stage:
        return self._stage("Computing the measures", self._study_digest, lambda: measure_study(self.folder, self.study))

    @cached_property
    def fits(self) -> Stage:
        return self._stage("Fitting the regressions", self._study_digest, lambda: fit_study(self.folder, self.study))

    @cached_property
    def evidence(self) -> Evidence:
        """Raises InputError before any model is solved."""
        evidence = checked_evidence(self.folder, self.study, sound_tables([self.measures, self.fits]))
        self._refuse_moving_files()
        return replace(evidence, execution=self._connect(self.study.settings.operations.scheduler))

    @cached_property
    def each_model(self) -> dict[str, Stage]:
        return {model.name: self._solved(model) for model in self.evidence.models}

    @cached_property
    def models(self) -> Stage:
        parts = self.each_model.values()
        return Stage(
            combine_models(part.tables for part in parts),
            failures=tuple(failure for part in parts for failure in part.failures),
            reused=all(part.reused for part in parts),
        )

    def answer(self, analysis: Analysis) -> Stage:
        if analysis.name not in self._answers:
            self._answers[analysis.name] = self._answered(analysis)
        return self._answers[analysis.name]

    @cached_property
    def analysis_notes(self) -> Stage:
        parts = [self.answer(analysis) for analysis in ANALYSES]
        name = ANALYSIS_NOTES.name
        notes = pd.concat([ANALYSIS_NOTES.frame(), *(part.tables[name] for part in parts if name in part.tables)])
        return Stage({name: notes.reset_index(drop=True)}, reused=all(part.reused for part in parts))

    def stages(self) -> list[Stage]:
        """All of them. Where two have a table of one name, the later has all its rows."""
        return [self.intake, self.measures, self.fits, self.models, *map(self.answer, ANALYSES), self.analysis_notes]

    @cached_property
    def _study_digest(self) -> str:
        return digest(self.intake.digest, self.study.settings.model_dump_json(exclude={"operations"}))

    def _stage(self, label: str, rests_on: str, compute: Callable[[], Tables]) -> Stage:
        key = digest(library_digest(), label, rests_on)
        if stage := self.store.find(key):
            return stage
        self.progress(label, 0, 0)
        return self.store.add(key, compute())

    def _refuse_moving_files(self) -> None:
        """Otherwise results would be filed under the hashes of files that they did not come from."""
        if signature(self.folder) != self.inputs.signature:
            raise RunError("the study's files changed while they were being read; run again when they are in place")

    def _model_digest(self, model: Model) -> str:
        cases = [(case.name, case.changes, [each.content for each in case.includes]) for case in model.cases]
        fitted = [self.fits.digests[table.name] for table in (FITTED_PARAMETERS, PARAMETER_LOADINGS)]
        uses_study = any(case.uses_study for case in model.cases)
        return digest(model.file, model.document.content, cases, model.seed, model.confidence, uses_study and fitted)

    def _solved(self, model: Model) -> Stage:
        def solve() -> Tables:
            with _own_failure(Exception):
                return solve_model(model, self.evidence.execution)

        try:
            stage = self._stage(f"Solving {model.name}", self._model_digest(model), solve)
            with _own_failure(RunError):
                sound_tables([stage])
        except _FailedError as error:
            row = {"model": model.name, "kind": model.kind, "file": model.file, "cases": len(model.cases)}
            row |= {"description": model.cases[0].description.description, "status": "failed", "error": str(error)}
            return Stage({MODELS.name: MODELS.frame([row])}, failures=(f"The model {model.name!r} failed: {error}",))
        return stage

    @cached_property
    def _evidence_without_models(self) -> Evidence:
        return self.evidence.with_models(())

    @cached_property
    def _evidence_with_models(self) -> Evidence:
        """An analysis reaches a model through a requirement, so editing any other model repeats no search."""
        named = [requirement.model for requirement in self.study.settings.requirements if requirement.model]
        models = tuple(model for model in self.evidence.models if find_name(model.name, named))
        tables = combine_models(self.each_model[model.name].tables for model in models)
        return self.evidence.with_models(models, tables)

    def _answered(self, analysis: Analysis) -> Stage:
        evidence = self._evidence_with_models if analysis.uses_models else self._evidence_without_models
        solved = [self.each_model[model.name] for model in evidence.models]
        rests_on = [self._study_digest, *map(self._model_digest, evidence.models), *(each.digest for each in solved)]
        # Once a model has failed, an analysis that solves it again meets the same error, which is then no bad input.
        bad_input = () if any(each.failures for each in solved) else (InputError,)

        def answer() -> Tables:
            with _own_failure(Exception, but=bad_input):
                return analysis.run(evidence)

        try:
            return self._stage("Running the analyses", digest(analysis.name, rests_on), answer)
        except _FailedError as error:
            note = ANALYSIS_NOTES.frame([{"subject": analysis.name, "message": f"The analysis failed: {error}"}])
            return Stage({ANALYSIS_NOTES.name: note}, failures=(f"The analysis {analysis.name!r} failed: {error}",))


class _FailedError(Exception):
    """One model or analysis has no answer. This is not stored, so the next run tries it again."""


@contextmanager
def _own_failure(kind: type[Exception], but: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    try:
        yield
    except but:
        raise
    except kind as error:
        _log.debug("Where it failed:", exc_info=True)
        raise _FailedError(explained(error)) from error


def sound_tables(stages: Iterable[Stage]) -> Tables:
    """Their tables together. Raises RunError if one has failed its check."""
    tables: Tables = {}
    for stage in stages:
        for name, fault in stage.faults.items():
            raise RunError(f"the table {name} failed its check: {fault}")
        tables |= stage.tables
    return tables


def rows_of(stage: Stage, table: str) -> pd.DataFrame:
    return stage.tables[table] if table in stage.tables else CATALOGUE[table].frame()
