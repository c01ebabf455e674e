"""Where chunks of work run. The results never depend on it."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

Item = TypeVar("Item")
Returned = TypeVar("Returned")
Progress = Callable[[str, int, int], None]
"""Called with a label, the steps done and the steps in all."""


def silent(label: str, done: int, total: int) -> None:
    """The library reports no progress unless asked."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Execution:
    """Threads on this machine. A cluster overrides `map`."""

    threads: int | None = None
    """None uses every core."""
    progress: Progress = silent

    def labelled(self, label: str) -> "Execution":
        """The same, with all its progress reported under this label."""
        return replace(self, progress=lambda _, done, total: self.progress(label, done, total))

    def map(self, function: Callable[[Item], Returned], items: Iterable[Item]) -> Iterator[Returned]:
        """Results in the items' order. Only a few run ahead, so the caller may stop early and memory stays flat."""
        threads = self.threads or usable_cores()
        if threads == 1:
            yield from map(function, items)
            return
        with ThreadPoolExecutor(threads) as pool:
            running: deque[Future[Returned]] = deque()
            try:
                for item in items:
                    running.append(pool.submit(function, item))
                    if len(running) > 2 * threads:
                        yield running.popleft().result()
                while running:
                    yield running.popleft().result()
            finally:
                pool.shutdown(cancel_futures=True)
