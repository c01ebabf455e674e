"""The one way to report bad input: every problem, each with its place and its cause."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. In a YAML or XML file, `row` is the line and `column` the setting's path."""

    message: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    @property
    def place(self) -> str:
        """Where in the file the problem is, in the words that its user would use."""
        is_document = (self.file or "").lower().endswith((".yaml", ".yml", ".xml"))
        row_word, column_word = ("line", "") if is_document else ("row", "column ")
        parts = [
            self.row is not None and f"{row_word} {self.row}",
            self.column and f"{column_word}{self.column}",
            self.value is not None and f"value {self.value!r}",
        ]
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.sheet and f"sheet {self.sheet!r}", self.place) if part)
        return f"{where}: {self.message}" if where else self.message


class DeferredProblem(Problem):
    """A setting that cannot be judged until other input is mended, and that may well be right."""


class NotYetKnownError(ValueError):
    """Raised in a validator to make its problem a DeferredProblem."""


class InputError(Exception):
    """The user's files or arguments are wrong. The command line lists `problems` and exits with 2."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class SettingError(ValueError):
    """Raised in a validator or a solver to blame a setting by its path, so that the message can name its line."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path = path


def problem_type(error: BaseException | None) -> type[Problem]:
    """A problem stays deferred through every error that rewords it."""
    if isinstance(error, InputError) and any(isinstance(each, DeferredProblem) for each in error.problems):
        return DeferredProblem
    if isinstance(error, NotYetKnownError):
        return DeferredProblem
    return problem_type(error.__context__) if error else Problem
