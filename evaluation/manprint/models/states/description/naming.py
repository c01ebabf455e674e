"""The names of one model, and its mistakes gathered so that all are reported at once."""

from collections.abc import Collection

from pydantic import ValidationError
from pydantic_core import InitErrorDetails

from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.names import in_series, listed, name_key, unknown_name

MOST_MISTAKES = 25
EVENT = "event"


class Mistakes:
    """For use inside a validator."""

    def __init__(self) -> None:
        self._found: list[SettingError] = []

    def add(self, message: str, path: SettingPath) -> None:
        self._found.append(SettingError(message, *path))
        if len(self._found) == MOST_MISTAKES:
            self.stop_if_any()

    def stop_if_any(self) -> None:
        if self._found:
            raise ValidationError.from_exception_data(
                "states",
                [InitErrorDetails(type="value_error", input=None, ctx={"error": each}) for each in self._found],
            )


class Namespace:
    """Case and spacing do not matter, unless they are all that tells two names apart, as in some fault trees."""

    def __init__(self, mistakes: Mistakes) -> None:
        self.sort_of: dict[str, str] = {}
        self._by_key: dict[str, list[str]] = {}
        self._mistakes = mistakes

    def declare(self, name: str, sort: str, path: SettingPath) -> None:
        if not name.strip():
            self._mistakes.add(f"this {sort} has no name", path)
        elif name in self.sort_of:
            self._mistakes.add(f"{name!r} is already the name of {_one(self.sort_of[name])}", path)
        else:
            self.sort_of[name] = sort
            self._by_key.setdefault(name_key(name), []).append(name)

    def spellings(self, name: str, sorts: Collection[str]) -> list[str]:
        if self.sort_of.get(name) in sorts:
            return [name]
        return [each for each in self._by_key.get(name_key(name), ()) if self.sort_of[each] in sorts]

    def find(self, name: str, sorts: Collection[str], path: SettingPath) -> str:
        """The name as it was declared. If there is none, the mistake is recorded."""
        found = self.spellings(name, sorts)
        if len(found) != 1:
            self._mistakes.add(self.why_not(name, sorts), path)
        return found[0] if found else name

    def why_not(self, name: str, sorts: Collection[str]) -> str:
        if found := self.spellings(name, sorts):
            return f"{name!r} could be any of {listed(found)}"
        present = [sort for sort in sorts if sort in self.sort_of.values()] or list(sorts)[:1]
        wanted = in_series(present, "or")
        if others := self._by_key.get(name_key(name)):
            return f"{others[0]!r} is {_one(self.sort_of[others[0]])}, but this should name {_one(wanted)}"
        return unknown_name(wanted, name, (each for each, sort in self.sort_of.items() if sort in sorts))


def _one(sort: str) -> str:
    return f"an {sort}" if sort.startswith("e") else f"a {sort}"
