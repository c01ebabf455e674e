"""A fault tree in the Open-PSA Model Exchange Format, as the content of a `kind: states` file."""

import logging
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from manprint.configuration.yaml_files import Document, SettingPath
from manprint.errors import InputError, Problem
from manprint.models.settings.expressions import FALSE, MOST_NESTING, TRUE, Expression, Operator, named
from manprint.models.states.description.naming import MOST_MISTAKES
from manprint.models.states.description.xml_files import XmlElement, read_xml
from manprint.names import unknown_name

DEFAULT_MISSION_HOURS = 8760.0
_REMARKS = ("label", "attributes")
_SECTIONS = {"define-gate": "gates", "define-basic-event": "events", "define-house-event": "external"}
_DEFINITIONS = (*_SECTIONS, "define-parameter")
_CONTAINERS = ("define-fault-tree", "model-data")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_OPERATORS: dict[str, Operator] = {"and": "and", "or": "or", "atleast": "at least", "not": "not", "xor": "xor"}
_NUMBERS = ("float", "int", "parameter")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_TO_HOURS = {"years": 8760.0, "years-1": 1 / 8760, "fit": 1e-9}
_log = logging.getLogger("manprint")


class _Definition(NamedTuple):
    element: XmlElement
    tree: str


class _Refusal(Exception):
    def __init__(self, element: XmlElement, message: str) -> None:
        super().__init__(message)
        self.line = element.line


def read_open_psa(path: Path, shown_as: str | None = None) -> Document:
    """Every gate that no other gate uses is a goal."""
    file = shown_as or str(path)
    return _Reader(file).document(read_xml(path, file))


def _parts(element: XmlElement) -> list[XmlElement]:
    return [child for child in element.children if child.tag not in _REMARKS]


def _only_part(element: XmlElement, what: str) -> XmlElement:
    parts = _parts(element)
    if len(parts) != 1:
        raise _Refusal(element, f"{_attribute(element, 'name')!r} should hold one {what}, but holds {len(parts)}")
    return parts[0]


def _attribute(element: XmlElement, name: str) -> str:
    if value := element.attributes.get(name, "").strip():
        return value
    raise _Refusal(element, f"<{element.tag}> needs the attribute `{name}`")


def _label(element: XmlElement) -> str | None:
    return next((" ".join("".join(each.text).split()) for each in element.children if each.tag == "label"), "") or None


def _unsupported(element: XmlElement, supported: tuple[str, ...]) -> _Refusal:
    choices = ", ".join(f"<{tag}>" for tag in supported)
    return _Refusal(element, f"<{element.tag}> is not supported; what can stand here is {choices}")


def _truth(element: XmlElement) -> bool:
    if element.tag != "constant":
        raise _unsupported(element, ("constant",))
    value = _attribute(element, "value")
    if value.lower() not in _TRUTHS:
        raise _Refusal(element, f"a constant should be true or false, not {value!r}")
    return _TRUTHS[value.lower()]


def _gate(element: XmlElement, operands: list[Expression]) -> Expression:
    if element.tag == "not" and len(operands) != 1:
        raise _Refusal(element, f"<not> takes one operand, but has {len(operands)}")
    if not operands:
        raise _Refusal(element, f"<{element.tag}> is empty")
    least = _attribute(element, "min") if element.tag == "atleast" else "1"
    if not (least.isdecimal() and len(least) < 10 and 1 <= int(least) <= len(operands)):
        raise _Refusal(element, f"`min` should be from 1 to the {len(operands)} operands listed, not {least!r}")
    return Expression(_OPERATORS[element.tag], tuple(operands), least=int(least))


class _Reader:
    def __init__(self, file: str) -> None:
        self._file = file
        self._problems: list[Problem] = []
        self._events: dict[str, _Definition] = {}
        self._parameters: dict[str, _Definition] = {}
        self._used: set[str] = set()
        self._inner_gates: dict[str, str] = {}

    def document(self, root: XmlElement) -> Document:
        if root.tag != "opsa-mef":
            message = f"an Open-PSA file starts with <opsa-mef>, not <{root.tag}>"
            raise InputError(Problem(message, self._file, row=root.line))
        for definition in self._definitions(root):
            try:
                self._declare(definition)
            except _Refusal as refusal:
                self._record(refusal)
        self._stop_at_problems()
        content: dict[str, Any] = {"kind": "states", **{section: {} for section in _SECTIONS.values()}}
        lines: dict[SettingPath, int] = {}
        for name, definition in self._events.items():
            section = _SECTIONS[definition.element.tag]
            lines[section, name] = lines["goals", name] = definition.element.line
            try:
                content[section][name] = self._meaning(definition)
            except _Refusal as refusal:
                self._record(refusal)
        if not content["gates"] and not self._problems:
            self._record(_Refusal(root, "the file defines no gate"))
        self._stop_at_problems()
        content["goals"] = [name for name in content["gates"] if name not in self._used]
        content["gates"] |= self._inner_gates
        return Document(self._file, content | self._heading(root, content["events"]), lines)

    def _heading(self, root: XmlElement, events: dict[str, dict[str, Any]]) -> dict[str, Any]:
        label = next(filter(None, map(_label, [root, *root.children])), None)
        if not any("failure_rate" in event for event in events.values()):
            return {"description": label}
        remark = f"The file states no mission time, so it is taken as {DEFAULT_MISSION_HOURS:,g} hours."
        _log.warning("%s: %s", self._file, remark)
        return {"description": f"{label or ''} {remark}".strip(), "mission_hours": DEFAULT_MISSION_HOURS}

    def _record(self, refusal: _Refusal) -> None:
        self._problems.append(Problem(str(refusal), self._file, row=refusal.line))
        if len(self._problems) == MOST_MISTAKES:
            self._stop_at_problems()

    def _stop_at_problems(self) -> None:
        if self._problems:
            raise InputError(self._problems)

    def _definitions(self, root: XmlElement) -> Iterator[_Definition]:
        for part in _parts(root):
            tree = part.attributes.get("name", "").strip() if part.tag == "define-fault-tree" else ""
            yield from (_Definition(each, tree) for each in (_parts(part) if part.tag in _CONTAINERS else [part]))

    def _declare(self, definition: _Definition) -> None:
        element = definition.element
        if element.tag not in _DEFINITIONS:
            raise _unsupported(element, _DEFINITIONS)
        name = _attribute(element, "name")
        if definition.tree and element.attributes.get("role") == "private":
            name = f"{definition.tree}.{name}"
        declared = self._parameters if element.tag == "define-parameter" else self._events
        if name in declared:
            raise _Refusal(element, f"{name!r} is already defined on line {declared[name].element.line}")
        declared[name] = definition

    def _find(self, reference: XmlElement, tree: str) -> str:
        """The fault tree's own private name first, then a public name, with or without its tree in front."""
        declared = self._parameters if reference.tag == "parameter" else self._events
        typed = _attribute(reference, "name")
        sort = reference.attributes.get("type", "event") if reference.tag == "event" else reference.tag
        owner, _, bare = typed.partition(".")
        public = [bare] if bare in declared and declared[bare].tree == owner else []
        name = next((each for each in (f"{tree}.{typed}", typed, *public) if each in declared), None)
        if name is None:
            alike = (name for name, each in declared.items() if each.element.tag.endswith(sort) or sort == "event")
            raise _Refusal(reference, unknown_name(sort.replace("-", " "), typed, alike))
        defined_as = declared[name].element.tag
        if sort != "event" and defined_as != f"define-{sort}":
            raise _Refusal(reference, f"{typed!r} is used as <{sort}>, but is defined by <{defined_as}>")
        return name

    def _meaning(self, definition: _Definition) -> Any:
        element, tree = definition
        if element.tag == "define-gate":
            return self._formula(_only_part(element, "formula"), tree)
        if element.tag == "define-house-event":
            return bool(_parts(element)) and _truth(_only_part(element, "constant"))
        label = _label(element)
        return self._probability(_only_part(element, "probability"), tree) | ({"label": label} if label else {})

    def _formula(self, formula: XmlElement, tree: str) -> str:
        """A formula may be nested to any depth, so this has no recursion, and gives very deep parts names."""
        elements = [(formula, 1)]
        for element, depth in elements:
            elements += [(part, depth + 1) for part in _parts(element) if element.tag in _OPERATORS]
        built: dict[XmlElement, Expression] = {}
        for element, depth in reversed(elements):
            if element.tag in _OPERATORS:
                built[element] = _gate(element, [built[part] for part in _parts(element)])
            elif element.tag in _REFERENCES:
                built[element] = named(self._find(element, tree))
                self._used.add(built[element].name)
            elif element.tag == "constant":
                built[element] = TRUE if _truth(element) else FALSE
            else:
                raise _unsupported(element, (*_OPERATORS, *_REFERENCES, "constant"))
            if depth % (MOST_NESTING // 2) == 0 and built[element].operands:
                name = f"nested formula {len(self._inner_gates) + 1} (line {element.line})"
                self._inner_gates[name], built[element] = str(built[element]), named(name)
        return str(built[formula])

    def _probability(self, expression: XmlElement, tree: str) -> dict[str, Any]:
        expression, tree, _ = self._followed(expression, tree)
        if expression.tag != "exponential":
            return {"probability": self._number(expression, tree, also="exponential")}
        if len(_parts(expression)) != 2:
            raise _Refusal(expression, "<exponential> takes a failure rate and a time")
        rate, time = _parts(expression)
        if self._followed(time, tree)[0].tag == "system-mission-time":
            return {"failure_rate": self._number(rate, tree)}
        exposure = self._number(rate, tree) * self._number(time, tree, also="system-mission-time")
        return {"probability": -math.expm1(-exposure)}

    def _followed(self, expression: XmlElement, tree: str) -> tuple[XmlElement, str, float]:
        """What a chain of parameters comes to, with the factor that turns its unit into hours."""
        seen: set[str] = set()
        factor = 1.0
        while expression.tag == "parameter":
            name = self._find(expression, tree)
            if name in seen:
                raise _Refusal(expression, f"the parameter {name!r} is defined in terms of itself")
            seen.add(name)
            parameter, tree = self._parameters[name]
            factor = _TO_HOURS.get(parameter.attributes.get("unit", ""), factor)
            expression = _only_part(parameter, "value")
        return expression, tree, factor

    def _number(self, expression: XmlElement, tree: str, also: str | None = None) -> float:
        expression, _, factor = self._followed(expression, tree)
        if expression.tag not in _NUMBERS:
            raise _unsupported(expression, (*_NUMBERS, also) if also else _NUMBERS)
        text = _attribute(expression, "value")
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not 0 <= number < math.inf:
            raise _Refusal(expression, f"expected a number that is not negative, but found {text!r}")
        return number * factor
