"""From a model's states, gates and measures to Boolean functions of its events."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.settings.expressions import (
    FALSE,
    TRUE,
    Expression,
    all_of,
    any_of,
    named,
    names_in,
    substituted,
    walk,
)
from manprint.models.states.description.independent_events import IndependentEvents
from manprint.models.states.description.naming import EVENT, Mistakes, Namespace
from manprint.models.states.description.statechart import Statechart, nested_states
from manprint.models.states.description.tracing import in_order_of_need, is_circle, traced
from manprint.names import listed

if TYPE_CHECKING:
    from manprint.models.states.description.model import Goal, StateModel, Transition

STATE, EXTERNAL, GATE, GOAL, MEASURE = "state", "external element", "gate", "goal", "measure"
_IN_GATES = (EVENT, GATE, STATE, EXTERNAL)
_IN_MEASURES = (*_IN_GATES, GOAL, MEASURE)


@dataclass(frozen=True)
class CheckedTransition:
    """A transition with its names as they were declared."""

    source: str
    destinations: tuple[str, ...]
    trigger: Expression
    guard: Expression


@dataclass(frozen=True)
class Trace:
    """The model traced back to one set of initial states."""

    start: frozenset[str]
    definitions: Mapping[str, Expression]
    functions: Mapping[str, Expression]

    def behind(self, name: str, *, possible: bool = True) -> list[str]:
        """The other names on the paths to this one. With `possible` off, those on paths that are blocked as well."""

        def kept(used: str) -> Expression:
            return FALSE if possible and self.functions[used] is FALSE else named(used)

        found = {name: None}
        waiting = [name]
        while waiting:
            used = names_in(substituted(self.definitions.get(waiting.pop(), TRUE), kept))
            waiting += [each for each in used if each not in found]
            found |= dict.fromkeys(used)
        return [each for each in found if each != name]


@dataclass(frozen=True)
class TopEvent:
    """A goal or a measure."""

    function: Expression
    subject: str
    """The state, gate or measure that it is."""
    trace: Trace
    path: SettingPath


class StateLogic:
    """Checks every name in a model and traces its goals. It is built while the model is validated."""

    def __init__(self, model: "StateModel") -> None:
        self._mistakes = Mistakes()
        self.names = Namespace(self._mistakes)
        self._declare(model)
        self._mistakes.stop_if_any()
        self.dependence = IndependentEvents(model, self.names, self._mistakes)
        self.chart = Statechart(nested_states(model.states))
        self.external = {name: TRUE if value else FALSE for name, value in model.external.items()}
        self.gates = {name: self._spelled(each, _IN_GATES, ("gates", name)) for name, each in model.gates.items()}
        self.transitions = [self._checked(each, ("transitions", at)) for at, each in enumerate(model.transitions)]
        self.initial = self._together(model.initial, ("initial",))
        goals = {name: self._goal(name, goal) for name, goal in model.goals.items()}
        self.measures = {
            name: self._spelled(each, _IN_MEASURES, ("measures", name)) for name, each in model.measures.items()
        }
        self._refuse_circular_definitions()
        self._mistakes.stop_if_any()
        starts = dict.fromkeys([self.initial, *(initial for _, initial in goals.values())])
        traces = {initial: self._trace(initial) for initial in starts}
        self.trace = traces[self.initial]
        self.top_events = {
            self._shown(name, subject): TopEvent(
                traces[initial].functions[subject], subject, traces[initial], ("goals", name)
            )
            for name, (subject, initial) in goals.items()
        }
        self._refuse_goals_with_no_way_in()
        self.top_events |= self._measure_tops()
        self.outcomes = self.top_events
        self.events_used = names_in(*(top.function for top in self.top_events.values()))
        behind = (event for used in self.events_used for event in self.dependence.events_behind(used))
        self.declared_events_used = list(dict.fromkeys(behind))

    def _declare(self, model: "StateModel") -> None:
        for nested in nested_states(model.states):
            self.names.declare(nested.name, STATE, nested.path)
        own_goals = [name for name, goal in model.goals.items() if goal.state is not None]
        for section, sort, names in (
            ("events", EVENT, model.events),
            ("external", EXTERNAL, model.external),
            ("gates", GATE, model.gates),
            ("goals", GOAL, own_goals),
            ("measures", MEASURE, model.measures),
        ):
            for name in names:
                self.names.declare(name, sort, (section, name))

    def _shown(self, goal: str, subject: str) -> str:
        return goal if self.names.sort_of.get(goal) == GOAL else subject

    def _spelled(self, expression: Expression, sorts: Collection[str], path: SettingPath) -> Expression:
        spelling = {name: self.names.find(name, sorts, path) for name in names_in(expression)}
        if all(typed == declared for typed, declared in spelling.items()):
            return expression
        return substituted(expression, lambda name: named(spelling[name]))

    def _together(self, typed: Sequence[str], path: SettingPath) -> tuple[str, ...]:
        """States that are to be occupied at once."""
        states = tuple(self.names.find(name, (STATE,), path) for name in typed)
        if conflict := self.chart.conflict(state for state in states if state in self.chart.states):
            self._mistakes.add(conflict, path)
        return states

    def _checked(self, transition: "Transition", path: SettingPath) -> CheckedTransition:
        guard = self._spelled(transition.guard, (STATE, EXTERNAL, GATE), (*path, "guard"))
        for term in walk(guard):
            if term.operator == "and":
                self._together(
                    [each.name for each in term.operands if each.name in self.chart.states], (*path, "guard")
                )
        return CheckedTransition(
            self.names.find(transition.source, (STATE,), (*path, "from")),
            self._together(transition.to, (*path, "to")),
            self._spelled(transition.trigger, (EVENT, GATE), (*path, "trigger")),
            guard,
        )

    def _goal(self, name: str, goal: "Goal") -> tuple[str, tuple[str, ...]]:
        subject = self.names.find(name if goal.state is None else goal.state, (STATE, GATE), ("goals", name))
        own_start = goal.initial is not None
        return subject, self._together(goal.initial or (), ("goals", name, "initial")) if own_start else self.initial

    def _refuse_circular_definitions(self) -> None:
        needs = {name: names_in(each) for name, each in (self.gates | self.measures).items()}
        for group in in_order_of_need(needs):
            if is_circle(group, needs):
                through = f", through {listed(group[1:])}" if group[1:] else ""
                section = "gates" if group[0] in self.gates else "measures"
                self._mistakes.add(f"{group[0]!r} is defined in terms of itself{through}", (section, group[0]))

    def _trace(self, initial: tuple[str, ...]) -> Trace:
        start = frozenset(self.chart.start(initial))
        ways_in: dict[str, list[Expression]] = {state: [] for state in self.chart.states}
        for move in self.transitions:
            condition = all_of([named(move.source), move.trigger, move.guard])
            for state in self.chart.entered(move.source, move.destinations, initial):
                ways_in[state].append(condition)
        states = {state: TRUE if state in start else any_of(ways) for state, ways in ways_in.items()}
        definitions = states | self.external | self.gates
        return Trace(start, definitions, traced(definitions, self.dependence.meanings))

    def _refuse_goals_with_no_way_in(self) -> None:
        """A goal that is merely blocked has probability 0, since another case may open the way."""
        lineages = (self.chart.states[state].lineage for each in self.transitions for state in each.destinations)
        destinations = set().union(*lineages)
        for top in self.top_events.values():
            state = top.subject
            if state in self.chart.states and state not in destinations and top.trace.definitions[state] is FALSE:
                message = f"the goal {state!r} cannot be reached: it is not initial, and no transition enters it"
                self._mistakes.add(message, top.path)
        self._mistakes.stop_if_any()

    def _measure_tops(self) -> dict[str, TopEvent]:
        known = {**self.trace.functions, **{name: goal.function for name, goal in self.top_events.items()}}
        functions = traced(self.measures, known)
        return {name: TopEvent(functions[name], name, self.trace, ("measures", name)) for name in self.measures}


def function_of_events(model: "StateModel", name: str) -> Expression:
    """A goal, measure, state or gate as an expression in which an event's name means that the event has happened."""
    logic, sorts = model.logic, (GOAL, MEASURE, STATE, GATE)
    if logic.dependence.causes:
        raise SettingError("a state model with `common_causes` or `dependence` can only be solved by itself")
    found = logic.names.spellings(name, sorts)
    if len(found) != 1:
        raise SettingError(logic.names.why_not(name, sorts))
    return logic.top_events[found[0]].function if found[0] in logic.top_events else logic.trace.functions[found[0]]
