"""A model's events as functions of independent ones, which stand in for its common causes and dependence."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from manprint.configuration.yaml_files import SettingPath
from manprint.models.settings.expressions import Expression, named
from manprint.models.states.description.dependence import (
    CarryOver,
    SharedCause,
    own_causes,
    shared_causes,
    with_carry_over,
)
from manprint.models.states.description.naming import EVENT, Mistakes, Namespace
from manprint.models.states.description.tracing import in_order_of_need, is_circle

if TYPE_CHECKING:
    from manprint.models.states.description.model import StateModel


class IndependentEvents:
    def __init__(self, model: "StateModel", names: Namespace, mistakes: Mistakes) -> None:
        self._names, self._mistakes = names, mistakes
        self.members = self._members(model)
        """Of each group, as they were declared."""
        links = {link.event: link for link in self._links(model)}
        mistakes.stop_if_any()
        self.causes: dict[str, SharedCause | CarryOver] = {}
        """The events that stand in, by name."""
        self.meanings = self._meanings(model, links)

    def events_behind(self, event: str) -> tuple[str, ...]:
        """The declared events that an independent one is a failure of."""
        cause = self.causes.get(event)
        return (event,) if cause is None else cause.members if isinstance(cause, SharedCause) else ()

    def _members(self, model: "StateModel") -> dict[str, list[str]]:
        members: dict[str, list[str]] = {}
        group_of: dict[str, str] = {}
        for name, group in model.common_causes.items():
            path = ("common_causes", name, "members")
            members[name] = [self._names.find(typed, (EVENT,), path) for typed in group.members]
            for member in members[name]:
                if member in group_of:
                    self._mistakes.add(f"{member!r} is already a member of {group_of[member]!r}", path)
                group_of[member] = name
        return members

    def _links(self, model: "StateModel") -> Iterator[CarryOver]:
        seen = set()
        for typed, given in model.dependence.items():
            event = self._names.find(typed, (EVENT,), ("dependence", typed))
            if event in seen:
                self._mistakes.add(f"{event!r} can depend on only one earlier error", ("dependence", typed))
            seen.add(event)
            yield CarryOver(event, self._names.find(given.after, (EVENT,), ("dependence", typed, "after")), given.level)

    def _meanings(self, model: "StateModel", links: Mapping[str, CarryOver]) -> dict[str, Expression]:
        """What each declared event means."""
        meanings = {name: named(name) for name in model.events}
        for name, group in model.common_causes.items():
            causes = list(shared_causes(name, group, self.members[name]))
            meanings |= own_causes(causes)
            self._add_causes(causes, ("common_causes", name))
        needs = {event: [link.after] for event, link in links.items()}
        for circle in in_order_of_need(needs):
            if is_circle(circle, needs):
                self._mistakes.add(f"{circle[0]!r} comes after itself", ("dependence", circle[0]))
            meanings[circle[0]] = with_carry_over(links[circle[0]], meanings)
            self._add_causes([links[circle[0]]], ("dependence", circle[0]))
        return meanings

    def _add_causes(self, causes: Iterable[SharedCause | CarryOver], path: SettingPath) -> None:
        for cause in causes:
            if cause.name in self._names.sort_of or self.causes.setdefault(cause.name, cause) is not cause:
                self._mistakes.add(f"the name {cause.name!r} is needed for a part of this; rename the other", path)
