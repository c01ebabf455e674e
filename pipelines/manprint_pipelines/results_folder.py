"""The results folder: taking turns at it, and replacing its files so that a crash at any point loses nothing.

A run writes in `.work/draft`. Renaming that folder to `.work/ready` commits it, and from then on whichever run comes
next finishes the job. Each file goes to `NAME.new.EXT` and on to its own name, so it waits there if that is refused.
"""

import logging
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from manprint.errors import InputError, Problem

DATABASE, REPORT, WORKBOOK = PUBLISHED = ("results.duckdb", "report.html", "worksheets.xlsx")
DEFAULT_FOLDER = "results"
_INPUT_FOLDERS = ("worksheets", "models")
_log = logging.getLogger("manprint")


@dataclass(frozen=True)
class ResultsFolder:
    path: Path

    @classmethod
    def of_study(cls, study: Path, out: Path | None = None) -> "ResultsFolder":
        out = out or study / DEFAULT_FOLDER
        if any(out.resolve().is_relative_to((study / name).resolve()) for name in _INPUT_FOLDERS):
            raise InputError(Problem("results in this folder would be read back as input; choose another", str(out)))
        if out.resolve() == study.resolve():
            raise InputError(Problem("the results need a folder of their own, such as the default", str(out)))
        if file := next((path for path in (out, *out.parents) if path.is_file()), None):
            raise InputError(Problem("this is a file, and the results need a folder", str(file)))
        return cls(out)

    @classmethod
    def holding_results(cls, given: Path) -> "ResultsFolder":
        """From the folder itself, its study, or the database in it."""
        candidates = [given, given / DEFAULT_FOLDER, *([given.parent] if given.name == DATABASE else [])]
        for folder in map(cls, candidates):
            if folder.newest(DATABASE).is_file():
                return folder
        advice = "`manprint run` writes one, and --out names its folder"
        raise InputError(Problem(f"there is no {DATABASE} here; {advice}", str(given)))

    @property
    def stages(self) -> Path:
        return self._work / "stages"

    def newest(self, name: str) -> Path:
        return self._waiting(name) if self._waiting(name).exists() else self.path / name

    @contextmanager
    def turn(self) -> Iterator[None]:
        """The system drops the lock with the process that holds it, however that ends."""
        from filelock import FileLock, Timeout

        self._work.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._work / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            _log.warning("Waiting for another run to finish with %s.", self.path)
            lock.acquire()
        try:
            shutil.rmtree(self._work / "draft", ignore_errors=True)
            self._put_in_place()
            yield
        finally:
            lock.release()

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A folder whose files replace the published ones if the block ends well, and vanish if not."""
        draft = self._work / "draft"
        draft.mkdir()
        try:
            yield draft
            for path in draft.iterdir():
                if path.name in PUBLISHED:
                    _flush(path)
            draft.rename(self._work / "ready")
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        self._put_in_place()
        for name in PUBLISHED:
            if (waiting := self._waiting(name)).exists():
                _log.warning(
                    "%s is open in another program, so the new one is kept as %s. Close that program and run again.",
                    self.path / name,
                    waiting.name,
                )

    @property
    def _work(self) -> Path:
        return self.path / ".work"

    def _waiting(self, name: str) -> Path:
        return self.path / name.replace(".", ".new.")

    def _put_in_place(self) -> None:
        ready = self._work / "ready"
        for name in PUBLISHED:
            if (ready / name).exists():
                (ready / name).replace(self._waiting(name))
        shutil.rmtree(ready, ignore_errors=True)
        for name in PUBLISHED:
            if self._waiting(name).exists():
                with suppress(PermissionError):  # Windows, while another program has the file open
                    self._set_aside_log(name)
                    self._waiting(name).replace(self.path / name)

    def _set_aside_log(self, name: str) -> None:
        """A client that wrote to the old database left a log that DuckDB would replay on the new one."""
        log = self.path / f"{name}.wal"
        if log.exists():
            kept = log.replace(log.with_name(f"{log.name}.{time.strftime('%Y%m%d-%H%M%S')}"))
            _log.warning(
                "A SQL client's unsaved changes to %s are set aside as %s. Open it read-only.", name, kept.name
            )


def _flush(path: Path) -> None:
    """Without this, a power cut after the rename could leave the name on an empty file."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())
