"""One run of one study: a walk through its stages that checks their tables, stores them and outlives a failure."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from manprint.errors import InputError
from manprint.models.replication.cluster import execution_on
from manprint.models.replication.execution import Execution, Progress, silent
from manprint.pipeline.inputs import signature
from manprint.pipeline.stages import EVIDENCE, INTAKE, Stage
from manprint.pipeline.walk import StageResult
from manprint.study.settings import STUDY_FILE, read_settings
from manprint.tables import Tables
from manprint_pipelines.attempts import Attempt, Ending
from manprint_pipelines.failures import RunError, explained
from manprint_pipelines.results_folder import ResultsFolder
from manprint_pipelines.schedules import ScheduledWalk
from manprint_pipelines.store import Store

_MOST_LETTERS = 500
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
        run = Run(folder, results, progress, lambda own: stack.enter_context(execution_on(scheduler or own, progress)))
        before = Attempt.latest(results)
        run.record(Ending.UNFINISHED)
        try:
            yield run
        except Exception as error:
            run.record_error(error)
            raise
        # A few assets alone were asked for, which leaves the results as they were.
        if Attempt.latest(results).ending == Ending.UNFINISHED and before.settles(run.files):
            before.record(results)


class Run(ScheduledWalk):
    def __init__(
        self, folder: Path, results: ResultsFolder, progress: Progress, connect: Callable[[str | None], Execution]
    ) -> None:
        super().__init__(folder)
        self.results, self.progress, self.store, self._connect = results, progress, Store(results.stages), connect
        self.started_at = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        self.files = signature(folder)

    def record(self, ending: Ending, detail: str = "") -> None:
        Attempt(self.files, ending, detail).record(self.results)

    def record_error(self, error: Exception) -> None:
        self.record(
            Ending.BAD_INPUT if isinstance(error, InputError) else Ending.FAILED, explained(error)[:_MOST_LETTERS]
        )

    @cached_property
    def execution(self) -> Execution:
        return self._connect(self.study.settings.operations.scheduler)

    def tables(self, stages: Iterable[Stage]) -> Tables:
        """Raises RunError at the first that has failed its check."""
        stages = list(stages)
        for stage in stages:
            _refuse_faults(self.result(stage))
        return super().tables(stages)

    def _take(self, stage: Stage) -> StageResult:
        if not stage.stand_in:
            return self._stored(stage)
        # What stops the whole run is met here, so that it is not put down to this stage.
        self.result(EVIDENCE), self.execution
        try:
            return _refuse_faults(self._stored(stage))
        except Exception as error:
            if isinstance(error, _StoreError) or (isinstance(error, InputError) and stage.blames_input(self)):
                raise
            _log.debug("Where it failed:", exc_info=True)
            # This is not stored, so the next run tries again.
            return StageResult(stage.stand_in(self, explained(error)), failure=explained(error))

    def _stored(self, stage: Stage) -> StageResult:
        key = stage.rests_on and self.key(stage)
        if key and (found := self.store.find(key)):
            return found
        self.progress(stage.meaning, 0, 0)
        result = super()._take(stage)
        # Otherwise results would be filed under the hashes of files that they did not come from.
        if stage in (INTAKE, EVIDENCE) and signature(self.folder) != self.inputs.signature:
            raise RunError("the study's files changed while they were being read; run again when they are in place")
        try:
            return self.store.add(key, result.tables) if key else result
        except OSError as error:
            raise _StoreError(explained(error)) from error


class _StoreError(RunError):
    """The results folder cannot be written to, which is no failure of the stage in hand."""


def _refuse_faults(result: StageResult) -> StageResult:
    for name, fault in result.faults.items():
        raise RunError(f"the table {name} failed its check: {fault}")
    return result
