"""The second process's own side: a job comes in on each line of input, and lines of JSON go back."""

import json
import logging
import os
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil

from manprint_pipelines import own_process

_SECONDS_BETWEEN_LOOKS = 0.25


class _Jobs:
    def __init__(self, study: Path, results: Path) -> None:
        from manprint.models.replication.execution import Execution
        from manprint_pipelines.results_folder import ResultsFolder
        from manprint_pipelines.run import Run

        class Unchecked(Run):
            """The run itself checks the questions, and ends this process if they are bad."""

            checked = property(lambda self: self.evidence)

        self._run = Unchecked(study, ResultsFolder(results), _progress, lambda scheduler: Execution(progress=_progress))

    def prepare(self) -> bool:
        """The slow imports, while the run reads the worksheets."""
        from manprint.models.loading.outlines import model_outlines
        from manprint.names import find_name
        from manprint.study.settings import read_settings

        kept_by_the_run = [each.model for each in read_settings(self._run.folder)[0].requirements if each.model]
        for outline in model_outlines(self._run.folder, has_worksheets=True):
            if not find_name(outline.name, kept_by_the_run):
                with suppress(ImportError):  # a small kind has no such module
                    import_module(f"manprint.models.{outline.kind}.solver")
        return True

    def stage(self, name: str) -> bool:
        from manprint.pipeline.stages import DATA_STAGES

        stages = {stage.name: stage for stage in DATA_STAGES}
        if name not in stages:
            stages = {stage.name: stage for stage in self._run.stages}
        return not self._run.result(stages[name]).reused

    def prepare_report(self) -> bool:
        """While the run writes the database, which leaves a core free."""
        from manprint.report.page import warm_up

        warm_up()
        return True

    def report(self, database: str, target: str) -> bool:
        from manprint.report.page import write_report

        write_report(Path(database), Path(target))
        return True


def _tell(*message: Any) -> None:
    print(json.dumps(message, default=int) + "\n", end="", file=sys.__stdout__, flush=True)


def _progress(label: str, done: int, total: int) -> None:
    _tell("progress", label, done, total)


class _Telling(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _tell("warning", record.getMessage())


def _end_with(parent: int) -> None:
    """Even in the middle of a job, when the run was killed and could not end this process itself."""
    with suppress(psutil.Error):
        run = psutil.Process(parent)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)


def main(parent: str, study: str, results: str) -> None:
    own_process.tune()
    sys.stdout = sys.stderr
    threading.Thread(target=_end_with, args=(int(parent),), daemon=True).start()
    logging.getLogger("manprint").addHandler(_Telling())
    own_process.put_off_numpys_tools()
    jobs = _Jobs(Path(study), Path(results))
    for job, *arguments in map(json.loads, sys.stdin):
        try:
            is_done = getattr(jobs, job)(*arguments)
        except Exception:  # the run will meet it too, and knows what to say
            is_done = False
        _tell("done", is_done)


if __name__ == "__main__":
    main(*sys.argv[1:])
