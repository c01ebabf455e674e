"""The hierarchy of a statechart: what is inside what, what excludes what, and what a transition enters."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from manprint.configuration.yaml_files import SettingPath

if TYPE_CHECKING:
    from manprint.models.states.description.model import State


@dataclass(frozen=True)
class NestedState:
    """A state in the hierarchy."""

    name: str
    lineage: tuple[str, ...]
    """From the system down to the state itself."""
    children: tuple[str, ...]
    is_exclusive: bool
    path: SettingPath


def nested_states(
    states: Mapping[str, "State"], lineage: tuple[str, ...] = (), path: SettingPath = ("states",)
) -> Iterator[NestedState]:
    """Every state, each before those inside it."""
    for name, state in states.items():
        children = state.one_of or state.all_of
        yield NestedState(name, (*lineage, name), tuple(children), bool(state.one_of), (*path, name))
        yield from nested_states(children, (*lineage, name), (*path, name, "one_of" if state.one_of else "all_of"))


class Statechart:
    def __init__(self, states: Iterable[NestedState]) -> None:
        self.states = {nested.name: nested for nested in states}

    def conflict(self, states: Iterable[str]) -> str | None:
        """Why these states cannot be occupied together, if they cannot."""
        chosen: dict[str, tuple[str, str]] = {}
        for state in states:
            for parent, child in self._choices([state]).items():
                first_child, first_state = chosen.setdefault(parent, (child, state))
                if first_child != child:
                    return f"{first_state!r} and {state!r} conflict: {parent!r} is in only one of its states at a time"
        return None

    def start(self, initial: Sequence[str]) -> list[str]:
        """Every state that is occupied at first."""
        systems = [name for name, nested in self.states.items() if len(nested.lineage) == 1]
        return self._occupied(systems, self._choices(initial))

    def entered(self, source: str, destinations: Sequence[str], initial: Sequence[str]) -> list[str]:
        """The destinations, the states around them that the source is not in, and the default states inside those."""
        already_in = self.states[source].lineage
        outermost = [
            next((state for state in self.states[destination].lineage if state not in already_in), destination)
            for destination in destinations
        ]
        return self._occupied(outermost, self._choices(initial) | self._choices(destinations))

    def _choices(self, states: Iterable[str]) -> dict[str, str]:
        """The child that each OR state must be in for these states to be occupied."""
        return {
            parent: child
            for lineage in (self.states[state].lineage for state in states)
            for parent, child in pairwise(lineage)
            if self.states[parent].is_exclusive
        }

    def _occupied(self, outermost: Iterable[str], choices: Mapping[str, str]) -> list[str]:
        occupied = list(outermost)
        for state in occupied:
            nested = self.states[state]
            occupied += [choices.get(state, nested.children[0])] if nested.is_exclusive else nested.children
        return list(dict.fromkeys(occupied))
