"""Standard error: progress, warnings and the list of problems."""

import itertools
import logging
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from manprint.errors import InputError, Problem
from manprint_pipelines.cli.formats import Format, visible, write_rows

if TYPE_CHECKING:
    from manprint.models.replication.execution import Progress

_SECONDS_BETWEEN_LOG_LINES = 5
_SECONDS_TO_JUDGE_PACE = 2
_UNITS = (("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))
_FEWEST_REPEATS_JOINED = 3


def say(message: str) -> None:
    print(visible(message, keep="\n"), file=sys.stderr, flush=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class _Saying(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(self.format(record))


@contextmanager
def library_messages(*, debug: bool) -> Iterator[None]:
    log, handler = logging.getLogger("manprint"), _Saying()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.DEBUG if debug else logging.WARNING)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def progress_display() -> Iterator["Progress"]:
    """A bar on a terminal. A log gets a line now and then, so that quick work leaves none."""
    if not sys.stderr.isatty():
        yield _OccasionalLines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn

    remaining = _TimeRemaining()
    label_column = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(finished_text=" "), label_column, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    left = TextColumn("{task.fields[left]}")
    with Progress(*columns, left, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:

        def show(label: str, done: int, total: int) -> None:
            if bar.tasks and bar.tasks[0].description != visible(label):
                bar.remove_task(bar.task_ids[0])
            task = bar.task_ids[0] if bar.tasks else bar.add_task(visible(label), total=None, left="")
            bar.update(task, completed=done, total=total or None, left=remaining(label, done, total))

        show("Starting", 0, 0)
        yield show


class _OccasionalLines:
    def __init__(self) -> None:
        self._last, self._remaining = time.monotonic(), _TimeRemaining()

    def __call__(self, label: str, done: int, total: int) -> None:
        left = self._remaining(label, done, total)
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_LOG_LINES:
            self._last = time.monotonic()
            say(f"{label}: {done / total:.0%}{left and ', '}{left}" if total else label)


class _TimeRemaining:
    """From the pace since a piece of work first reported progress, which leaves out its compilation."""

    def __init__(self) -> None:
        self._label, self._began, self._first_share = "", 0.0, 1.0

    def __call__(self, label: str, done: int, total: int) -> str:
        share, now = done / total if total else 1.0, time.monotonic()
        if label != self._label or share < self._first_share:
            self._label, self._began, self._first_share = label, now, share
        if share in (self._first_share, 1) or now - self._began < _SECONDS_TO_JUDGE_PACE:
            return ""
        seconds = (now - self._began) * (1 - share) / (share - self._first_share)
        number, unit = next((seconds / size, unit) for unit, size in _UNITS if seconds >= 2 * size or size == 1)
        return f"about {counted(max(round(number), 1), unit)} left"


def list_problems(problems: Sequence[Problem]) -> None:
    """Grouped by file and sheet, and in the order of the rows."""
    if len(problems) == 1:
        say(f"Error: {visible(str(problems[0]))}")
        return
    for (file, sheet), group in itertools.groupby(_in_order(problems), lambda problem: (problem.file, problem.sheet)):
        say(visible((file or "The study") + (f", sheet {sheet!r}" if sheet else "")))
        for problem in _with_repeats_joined(group):
            say("  " + visible(f"{problem.place}: {problem.message}" if problem.place else problem.message))
        say("")
    say(f"Found {counted(len(problems), 'problem')}.")


def _with_repeats_joined(problems: Iterable[Problem]) -> list[Problem]:
    """One soldier with no personnel record is one line, however many trials there are."""
    alike: dict[Problem, list[Problem]] = defaultdict(list)
    for problem in problems:
        alike[replace(problem, row=None)].append(problem)
    joined = []
    for first, *others in alike.values():
        if len(others) < _FEWEST_REPEATS_JOINED:
            joined += [first, *others]
        else:
            rows = _ranges(sorted(other.row or 0 for other in others))
            joined.append(replace(first, message=f"{first.message} (likewise rows {rows})"))
    return _in_order(joined)


def _ranges(rows: list[int]) -> str:
    runs = ([row for _, row in run] for _, run in itertools.groupby(enumerate(rows), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def save_problems(problems: Sequence[Problem], target: Path) -> None:
    names = [field.name for field in fields(Problem)]
    # The place reads best before the message. The byte-order mark makes Excel take the file as UTF-8.
    rows = ([*place, message] for message, *place in map(astuple, _in_order(problems)))
    try:
        with target.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
            write_rows([*names[1:], names[0]], rows, Format.CSV, file)
    except OSError as error:
        raise InputError([*problems, Problem(f"cannot write the file: {error.strerror}", str(target))]) from error


def _in_order(problems: Sequence[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: (problem.file or "", problem.sheet or "", problem.row or 0))
