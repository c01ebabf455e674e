"""A second Python for `manprint run`, so that two cores compile, solve and draw side by side.

It only ever files stages in the store, where the run finds them, and writes the report. Whatever it has not done, for
any reason, the run does itself. So results never depend on it.
"""

import json
import logging
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, cast

from manprint.errors import InputError
from manprint.models.replication.execution import usable_cores

if TYPE_CHECKING:  # It starts before anything slow is imported, so that both processes import at once.
    from manprint.pipeline.stages import Stage
    from manprint_pipelines.run import Run

_SECONDS_BETWEEN_LOOKS = 0.1
_log = logging.getLogger("manprint")


class SecondProcess:
    def __init__(self, process: "subprocess.Popen[str]", line: ThreadPoolExecutor) -> None:
        self.computed: set[str] = set()
        """The stages that it worked out, which the run will take for reused ones."""
        self._process, self._line = process, line
        self._progress: Sequence[Any] = ()
        self._latest = self.ask("prepare")

    def ask(self, job: str, *arguments: str) -> Future[bool]:
        """Jobs wait their turn here, so one can be taken back until it begins. The result is whether it was done."""
        self._latest = self._line.submit(self._exchange, job, arguments)
        return self._latest

    @property
    def is_idle(self) -> bool:
        return self._latest.done() and self._process.poll() is None

    def share_stages(self, run: "Run") -> None:
        """The run keeps what the requirements' models lead to, which is most often the longest chain."""
        from manprint.analyses.registry import ANALYSES
        from manprint.pipeline.stages import EVIDENCE, FITS, INTAKE, MEASURES, analysis_stage, model_stage

        with suppress(InputError):  # met again below, with the study's other problems
            run.tables([INTAKE])
            self._share(run, [FITS], [MEASURES])
            self.ask("stage", EVIDENCE.name)
        models, required = run.checked.models, [model.name for model in run.required_models]
        if run.study.settings.operations.scheduler is None:
            stages = [(model_stage(model.outline), model.name in required) for model in models]
            analyses = sorted(ANALYSES, key=lambda analysis: -analysis.rough_seconds)
            stages += [(analysis_stage(analysis), analysis.uses_models) for analysis in analyses]
            self._share(run, [stage for stage, kept in stages if kept], [stage for stage, kept in stages if not kept])

    def _share(self, run: "Run", kept: Sequence["Stage"], shared: Sequence["Stage"]) -> None:
        """It works through the shared stages. Once the run has done its own, whichever is free takes the next."""
        jobs = [self.ask("stage", stage.name) for stage in shared]
        try:
            for stage in kept:
                run.result(stage)
            for stage, job in zip(shared, jobs, strict=True):
                if job.cancel():
                    run.result(stage)
        finally:
            begun = [(stage, job) for stage, job in zip(shared, jobs, strict=True) if not job.cancel()]
        for stage, job in begun:
            while wait([job], _SECONDS_BETWEEN_LOOKS).not_done:
                if self._progress:
                    run.progress(*self._progress)
            if job.result():
                self.computed.add(stage.name)
            run.result(stage)

    def _exchange(self, job: str, arguments: Sequence[str]) -> bool:
        with suppress(OSError, ValueError):  # it has died
            print(json.dumps([job, *arguments]), file=self._process.stdin, flush=True)
            for kind, *content in map(json.loads, cast(IO[str], self._process.stdout)):
                if kind == "done":
                    return bool(content[0])
                if kind == "warning":
                    _log.warning("%s", *content)
                else:
                    self._progress = content
        self._process.kill()
        return False


@contextmanager
def second_process(study: Path, results: Path) -> Iterator[SecondProcess | None]:
    """None if there is no second core, or it cannot be started. It is killed when the block ends."""
    if not (process := _started(study, results)):
        yield None
        return
    line, once = ThreadPoolExecutor(1), _once()
    _log.addFilter(once)
    try:
        yield SecondProcess(process, line)
    finally:
        process.kill()
        line.shutdown(cancel_futures=True)
        with suppress(OSError, ValueError):
            process.communicate()
        _log.removeFilter(once)


def _started(study: Path, results: Path) -> "subprocess.Popen[str] | None":
    if usable_cores() < 2 or not sys.executable:
        return None
    # It must import the very code that this process does, and nothing that happens to lie in the working folder.
    command = [sys.executable, "-P", "-m", "manprint_pipelines.second_jobs", str(os.getpid()), str(study), str(results)]
    environment, pipe = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, subprocess.PIPE
    with suppress(OSError):
        return subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True)
    return None


def _once() -> Callable[[logging.LogRecord], bool]:
    """Both processes may give the same warning."""
    first: dict[str, logging.LogRecord] = {}
    return lambda record: record.levelno < logging.WARNING or first.setdefault(record.getMessage(), record) is record
