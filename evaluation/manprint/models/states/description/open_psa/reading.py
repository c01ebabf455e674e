"""From the files of an Open-PSA model to the settings of a `kind: states` file."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from manprint.configuration.yaml_files import Document, SettingPath
from manprint.errors import InputError, Problem
from manprint.models.states.description.naming import MOST_MISTAKES
from manprint.models.states.description.open_psa.formulas import Formulas
from manprint.models.states.description.open_psa.numbers import Numbers
from manprint.models.states.description.open_psa.scopes import (
    BASIC_EVENT,
    GATE,
    GROUP,
    HOUSE_EVENT,
    PARAMETER,
    Definition,
    Definitions,
    Scope,
    definitions_in,
)
from manprint.models.states.description.open_psa.xml_files import XmlElement, XmlFiles
from manprint.names import name_key, unknown_name

DEFAULT_MISSION_HOURS = 8760.0
_SECTIONS = {
    GATE: "gates",
    BASIC_EVENT: "events",
    HOUSE_EVENT: "external",
    PARAMETER: "parameters",
    GROUP: "common_causes",
}
_MERGED = (*_SECTIONS.values(), "failure_modes")
_MODELS = {"beta-factor": "beta", "MGL": "mgl", "alpha-factor": "alpha", "phi-factor": "phi"}
_MOST_WARNINGS = 5
_log = logging.getLogger("manprint")


def read_open_psa(files: Mapping[str, Path], *, needs_mission_time: bool = True) -> Document:
    """One model from its files, by the names to show. Every gate that no other gate uses is a goal."""
    reader = XmlFiles()
    return _Reader([reader.root(path, file) for file, path in files.items()]).document(needs_mission_time)


def with_fault_trees(own: Document, files: Mapping[str, Path]) -> Document:
    """A YAML model on top of Open-PSA files. Its events, gates and the like join theirs, or replace them by name."""
    has_time = "mission_hours" in own.content or "mission_hours" in str(own.content.get("cases"))
    base = read_open_psa(files, needs_mission_time=not (has_time or own.content.get("repairable")))
    content, lines = base.content | own.content, dict(own.lines)
    for section in _MERGED:
        given, inherited = own.content.get(section) or {}, base.content.get(section, {})
        if not isinstance(given, dict):
            raise InputError(own.problem((section,), "on top of a fault tree, write these as `name: value`"))
        content[section] = dict(inherited)
        for typed, value in given.items():
            name = _name_in_base(own, section, typed, inherited)
            content[section][name], lines[section, name] = value, own.lines.get((section, typed), 0)
    places = {path: base.elsewhere.get(path, base.file) for path in base.lines if path not in lines}
    return replace(own, content=content, lines=base.lines | lines, elsewhere=places)


def _name_in_base(own: Document, section: str, typed: str, inherited: Mapping[str, Any]) -> str:
    """A new name that nothing uses must be a misspelt one, which would leave the tree as it was."""
    alike = [typed] if typed in inherited else [name for name in inherited if name_key(name) == name_key(typed)]
    if len(alike) == 1:
        return alike[0]
    others = own.content | {section: [value for name, value in own.content[section].items() if name != typed]}
    is_used = re.search(rf"(?<![\w-]){re.escape(typed)}(?![\w-])", str(others), re.IGNORECASE)
    if alike or not (is_used or section == "common_causes"):
        raise InputError(own.problem((section, typed), unknown_name("such name in the tree as", typed, inherited)))
    return typed


class _Reader:
    def __init__(self, roots: list[XmlElement]) -> None:
        self._roots = roots
        self._definitions = Definitions()
        self._formulas, self._numbers = Formulas(self._definitions), Numbers(self._definitions)
        self._content: dict[str, Any] = {section: {} for section in _MERGED}
        self._places: dict[SettingPath, XmlElement] = {}
        self._members: dict[XmlElement, list[str]] = {}

    def document(self, needs_mission_time: bool) -> Document:
        for root in self._roots:
            if root.tag != "opsa-mef":
                root.refuse(f"an Open-PSA file starts with <opsa-mef>, not <{root.tag}>")
        _for_each((each for root in self._roots for each in definitions_in(root, Scope())), self._declare)
        _for_each(((each,) for each in self._definitions.by_name.values()), self._define)
        content, first = self._content, self._roots[0]
        if not content["gates"]:
            first.refuse("the file defines no gate")
        content["goals"] = [name for name in content["gates"] if name not in self._formulas.used]
        self._places |= {("goals", name): self._places["gates", name] for name in content["goals"]}
        content["gates"] |= self._formulas.inner_gates
        return Document(
            first.file,
            {"kind": "states"} | content | self._heading(needs_mission_time),
            {path: element.line for path, element in self._places.items()},
            elsewhere={path: element.file for path, element in self._places.items() if element.file != first.file},
        )

    def _heading(self, needs_mission_time: bool) -> dict[str, Any]:
        """Warnings go into the description too, so that a reader of the report sees them."""
        label = next((each.label for root in self._roots for each in (root, *root.parts) if each.label), "")
        warnings = [(f"{each.file}, line {each.line}", text) for text, each in self._numbers.warnings.items()]
        warnings, heading = warnings[:_MOST_WARNINGS], {}
        if self._numbers.uses_mission_time and needs_mission_time:
            remark = f"The file states no mission time, so it is taken as {DEFAULT_MISSION_HOURS:,g} hours."
            warnings.append((self._roots[0].file, remark))
            heading["mission_hours"] = DEFAULT_MISSION_HOURS
        for place, text in warnings:
            _log.warning("%s: %s", place, text)
        return {"description": " ".join([label, *(text for _, text in warnings)]).strip() or None, **heading}

    def _declare(self, element: XmlElement, scope: Scope) -> None:
        definition = self._definitions.declare(element, scope)
        if definition.sort == GROUP:
            self._members[element] = []
            for member in _child(element, "members").parts:
                if member.tag != BASIC_EVENT:
                    member.unsupported(f"<{BASIC_EVENT}>")
                self._members[element].append(self._definitions.declare(member, definition.scope, BASIC_EVENT).name)

    def _define(self, definition: Definition) -> None:
        name, sort, element, scope = definition
        self._places[_SECTIONS[sort], name] = element
        if element.tag == BASIC_EVENT:  # A member, which its group defines.
            return
        meaning: Any
        if sort == GATE:
            meaning = self._formulas.text(element.only_part("formula"), scope)
        elif sort == BASIC_EVENT:
            meaning = self._numbers.of_event(element.only_part("probability"), scope) if element.parts else {}
            meaning |= {"label": element.label} if element.label else {}
        elif sort == HOUSE_EVENT:
            constant = element.only_part("constant") if element.parts else None
            if constant and constant.tag != "constant":
                constant.unsupported("<constant>")
            meaning = bool(constant and constant.truth())
        elif sort == PARAMETER:
            meaning = self._numbers.term(element.only_part("value"), scope)
        else:
            meaning = self._group(definition)
        self._content[_SECTIONS[sort]][name] = meaning

    def _group(self, definition: Definition) -> dict[str, Any]:
        """The members get their numbers from a failure mode of the group's name."""
        name, _, group, scope = definition
        members, typed = self._members[group], group.attribute("model")
        model = _MODELS.get(typed) or group.refuse(unknown_name("model of common causes", typed, _MODELS))
        distribution = _child(group, "distribution")
        self._content["failure_modes"][name] = self._numbers.of_event(distribution.only_part("probability"), scope)
        self._content["events"] |= {member: {"mode": name} for member in members}
        self._places["failure_modes", name] = distribution
        lowest = {"beta": len(members), "mgl": 2}.get(model, 1)
        factors = [self._numbers.as_written(each.only_part("value"), scope) for each in _factors(group, lowest)]
        if model == "beta" and len(factors) > 1:
            group.refuse("the beta-factor model takes one factor")
        return {"members": members, model: factors[0] if model == "beta" else factors}


def _child(element: XmlElement, tag: str) -> XmlElement:
    found = [part for part in element.parts if part.tag == tag]
    if len(found) != 1:
        element.refuse(f"<{element.tag}> should hold one <{tag}>, but holds {len(found)}")
    return found[0]


def _factors(group: XmlElement, lowest: int) -> list[XmlElement]:
    """In order of level. A factor that states none follows the one before it."""
    others = [part for part in group.parts if part.tag not in ("members", "distribution")]
    factors = [each for part in others for each in (part.parts if part.tag == "factors" else [part])]
    by_level, level = {}, lowest - 1
    for factor in factors:
        if factor.tag != "factor":
            factor.unsupported("<factor>")
        text = factor.attributes.get("level", str(level + 1)).strip()
        level = int(text) if text.isdecimal() and len(text) < 10 else -1
        by_level[level] = factor
    if not factors or sorted(by_level) != list(range(lowest, lowest + len(factors))):
        group.refuse(f"this model needs one factor for each level from {lowest}, with none left out")
    return [by_level[level] for level in sorted(by_level)]


def _for_each(items: Iterable[tuple[Any, ...]], work: Callable[..., None]) -> None:
    """Goes on after a problem, so that several are reported at once."""
    problems: list[Problem] = []
    for item in items:
        try:
            work(*item)
        except InputError as error:
            problems += error.problems
            if len(problems) >= MOST_MISTAKES:
                break
    if problems:
        raise InputError(dict.fromkeys(problems))
