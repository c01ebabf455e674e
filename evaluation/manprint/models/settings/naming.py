"""Names in a model file: their short forms, their checks, and the random streams that go by them."""

import zlib
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from manprint.configuration.short_forms import OneOrMore
from manprint.errors import SettingError
from manprint.models.settings.numbers import Probability
from manprint.names import name_key, unknown_name


def as_mapping(given: Any) -> Any:
    """A name, or a list of names, is short for a 1 against each mention."""
    given = [given] if isinstance(given, str) else given
    if isinstance(given, list) and all(isinstance(name, str | int) for name in given):
        return {str(name): given.count(name) for name in given}
    return given


Name = Annotated[str, Field(min_length=1)]
Names = OneOrMore[Name]
Chances = Annotated[
    dict[Name, Probability], BeforeValidator(as_mapping, json_schema_input_type=str | list[str] | dict[str, Any])
]
"""Names, each with a chance. A name by itself is certain."""


def check_distinct(what: str, named: Iterable[tuple[str, tuple[str | int, ...]]]) -> None:
    """Refuses the second of two names, each given with its path, that would be taken for one."""
    seen = set()
    for name, path in named:
        if name_key(name) in seen:
            raise SettingError(f"two {what} are called {name!r}", *path)
        seen.add(name_key(name))


class Known:
    """The positions of the things of one sort, by any spelling of their names."""

    def __init__(self, what: str, names: Iterable[str]) -> None:
        self._what, self.names = what, list(names)
        self._positions = {name_key(name): at for at, name in enumerate(self.names)}

    def __getitem__(self, name: str) -> int:
        return self._positions[name_key(name)]

    def check(self, used: Iterable[str], *path: str | int) -> None:
        for name in used:
            if name_key(name) not in self._positions:
                raise SettingError(unknown_name(self._what, name, self.names), *path)


def purpose(*name: object) -> int:
    """The first of two random streams. They go by name, so that adding to a model leaves the rest of it alone."""
    return 2 * zlib.crc32(repr(name).encode()) + 2
