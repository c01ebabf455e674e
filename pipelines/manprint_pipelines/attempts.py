"""How the latest attempt to run a study ended, kept in its results folder for whoever must decide on another."""

import json
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from enum import StrEnum

from manprint_pipelines.results_folder import ResultsFolder


class Ending(StrEnum):
    UNFINISHED = "unfinished"
    """Under way while the folder is busy, and otherwise killed."""
    PUBLISHED = "published"
    BAD_INPUT = "bad input"
    FAILED = "failed"


@dataclass(frozen=True)
class Attempt:
    files: str = ""
    """The signature of the study's files as it began."""
    ending: Ending = Ending.UNFINISHED
    detail: str = ""
    at: float = field(default_factory=lambda: time.time())

    @classmethod
    def latest(cls, results: ResultsFolder) -> "Attempt":
        with suppress(OSError, ValueError, TypeError):
            return cls(**json.loads(results.attempt.read_bytes()))
        return cls(at=0)

    def record(self, results: ResultsFolder) -> None:
        with suppress(OSError):  # an attempt that leaves no record is made again
            draft = results.attempt.with_suffix(".new")
            draft.write_text(json.dumps(asdict(self)))
            draft.replace(results.attempt)

    def settles(self, files: str) -> bool:
        """Whether another attempt on these files would end the same way."""
        return self.files == files and self.ending in (Ending.PUBLISHED, Ending.BAD_INPUT)
