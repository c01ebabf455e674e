"""Open-PSA's expressions, as calculations. Arithmetic takes numbers as written, and a law of failure in hours."""

import math
from typing import Any

from manprint.models.states.description.calculations import MISSION_HOURS, PARAMETER
from manprint.models.states.description.open_psa.scopes import Definition, Definitions, Scope
from manprint.models.states.description.open_psa.xml_files import XmlElement
from manprint.models.states.description.operations import OPERATIONS

_MOST_DEPTH = 40
_HOURS_IN = {"hours": 1, "years": 8760}
_PER_HOUR = {"hours-1": 1, "years-1": 1 / 8760, "fit": 1e-9}
_CONVERTED = ("years", "years-1", "fit")
_NO_DIMENSION = ("", "bool", "int", "float", "demands")
_RATES = ("failure_rate", "failure_rate_in_test", "repair_rate")
_TIMES = ("time", "scale", "location", "interval", "first_test", "test_duration")
_LAWS = {
    "exponential": ["failure_rate time"],
    "weibull": ["scale shape location time"],
    "glm": ["on_demand failure_rate repair_rate time"],
    "periodic_test": [
        "failure_rate interval first_test time",
        "failure_rate repair_rate interval first_test time",
        "failure_rate failure_rate_in_test repair_rate interval first_test caused_by_test test_duration "
        "available_in_test detection bad_restart time",
    ],
}
_PAIRS = {"switch": "case", "histogram": "bin"}


class Numbers:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self.uses_mission_time = False
        self.warnings: dict[str, XmlElement] = {}
        self._units: dict[str, str | None] = {}

    def of_event(self, expression: XmlElement, scope: Scope) -> dict[str, Any]:
        """A constant rate over the mission becomes a `failure_rate`, which a repairable model can use too."""
        law, inside = self._followed(expression, scope)
        if law.tag == "exponential":
            settings = self.term(law, inside)["exponential"]
            if self._followed(law.parts[1], inside)[0].tag == "system-mission-time":
                return {"failure_rate": settings["failure_rate"]}
        return {"probability": self.as_written(expression, scope)}

    def as_written(self, expression: XmlElement, scope: Scope, depth: int = 0) -> Any:
        if (unit := self._unit(expression, scope)) in _CONVERTED:
            name = expression.attributes.get("name", "The mission time")
            message = f"{name!r} is in {unit}, but only a law of failure converts to hours: elsewhere it is as written."
            self.warnings.setdefault(message, expression)
        return self.term(expression, scope, depth)

    def term(self, expression: XmlElement, scope: Scope, depth: int = 0) -> Any:
        tag, name = expression.tag, expression.tag.lower().replace("-", "_")
        if tag in ("float", "int"):
            return _number(expression)
        if tag in ("bool", "pi"):
            return math.pi if tag == "pi" else int(expression.truth())
        if tag == "parameter":
            return {PARAMETER: self._definitions.find(expression, scope).name}
        if tag == "system-mission-time":
            self.uses_mission_time = True
            if _stated_unit(expression) not in ("", *_HOURS_IN):
                expression.refuse("the mission time should be in hours or years")
            return (
                {"div": [MISSION_HOURS, _HOURS_IN["years"]]} if _stated_unit(expression) == "years" else MISSION_HOURS
            )
        if name not in OPERATIONS:
            expression.unsupported("a number, a <parameter>, arithmetic, a law of failure or a random deviate")
        if depth > _MOST_DEPTH:
            expression.refuse(f"the expression is more than {_MOST_DEPTH} levels deep; give its parts names")
        if name in _LAWS:
            return {name: self._law(expression, _LAWS[name], scope, depth + 1)}
        arguments = _arguments(expression)
        if mistake := OPERATIONS[name].wrong_count(len(arguments)):
            expression.refuse(f"<{tag}> {mistake}")
        return {name: [self.as_written(each, scope, depth + 1) for each in arguments]}

    def _law(self, law: XmlElement, forms: list[str], scope: Scope, depth: int) -> dict[str, Any]:
        names = next((form.split() for form in forms if len(form.split()) == len(law.parts)), None)
        if names is None:
            counts = " or ".join(str(len(form.split())) for form in forms)
            law.refuse(f"<{law.tag}> takes {counts} arguments, but has {len(law.parts)}")
        settings, units = {}, {}
        for name, argument in zip(names, law.parts, strict=True):
            settings[name] = self.term(argument, scope, depth)
            if name in (*_RATES, *_TIMES) and settings[name] != 0:
                units[name] = unit = self._unit(argument, scope)
                if unit is None:
                    argument.refuse("the unit of this arithmetic is not clear; make it a parameter that has a `unit`")
                if unit and unit not in (allowed := _PER_HOUR if name in _RATES else _HOURS_IN):
                    argument.refuse(f"the {name.replace('_', ' ')} should be in {' or '.join(allowed)}, not {unit!r}")
                if unit in _CONVERTED:
                    settings[name] = {"mul": [settings[name], (_HOURS_IN | _PER_HOUR)[unit]]}
        converted = [name for name, unit in units.items() if unit in _CONVERTED]
        bare = [name for name, unit in units.items() if not unit]
        if converted and bare:
            first, second = (name.replace("_", " ") for name in (converted[0], bare[0]))
            taken = "per hour" if bare[0] in _RATES else "in hours"
            message = f"The {first} is in {units[converted[0]]}, but the {second} has no unit, so it is taken {taken}."
            self.warnings.setdefault(f"{message} SCRAM converts no units.", law)
        elif converted:
            self.warnings.setdefault(f"Numbers in {units[converted[0]]} are converted to hours, unlike in SCRAM.", law)
        return settings

    def _followed(self, expression: XmlElement, scope: Scope) -> tuple[XmlElement, Scope]:
        """What a chain of parameters comes to."""
        seen = set()
        while expression.tag == "parameter" and expression not in seen:
            seen.add(expression)
            _, _, parameter, scope = self._definitions.find(expression, scope)
            expression = parameter.only_part("value")
        return expression, scope

    def _unit(self, expression: XmlElement, scope: Scope, depth: int = 0) -> str | None:
        """Empty if none is stated, and None for arithmetic on a number whose unit needs converting."""
        if expression.tag == "system-mission-time":
            return _stated_unit(expression) or "hours"
        if depth > 5 * _MOST_DEPTH:
            expression.refuse(f"parameters and arithmetic are nested more than {5 * _MOST_DEPTH} deep")
        if expression.tag == "parameter":
            return _agreed(expression, self.unit_of(self._definitions.find(expression, scope), depth + 1))
        inside = [self._unit(part, scope, depth + 1) for part in expression.parts]
        return "" if all(unit in ("", "hours", "hours-1") for unit in inside) else None

    def unit_of(self, parameter: Definition, depth: int = 0) -> str | None:
        if parameter.name not in self._units:
            self._units[parameter.name] = ""  # A circle is refused later, with the model's other mistakes.
            inside = self._unit(parameter.element.only_part("value"), parameter.scope, depth)
            self._units[parameter.name] = _agreed(parameter.element, inside)
        return self._units[parameter.name]


def _stated_unit(element: XmlElement) -> str:
    unit = element.attributes.get("unit", "").strip()
    return "" if unit in _NO_DIMENSION else unit


def _agreed(element: XmlElement, inherited: str | None) -> str | None:
    stated = _stated_unit(element)
    if stated and inherited and stated != inherited:
        element.refuse(f"this is said to be in {stated}, but what it stands for is in {inherited}")
    return stated or inherited


def _arguments(operation: XmlElement) -> list[XmlElement]:
    """With the pairs of a `switch` or a `histogram` written out."""
    if operation.tag not in _PAIRS:
        return operation.parts
    pair, parts = _PAIRS[operation.tag], operation.parts
    for each in parts[:-1] if operation.tag == "switch" else parts[1:]:
        if each.tag != pair or len(each.parts) != 2:
            each.refuse(f"expected a <{pair}> that holds two expressions")
    return [each for part in parts for each in (part.parts if part.tag == pair else [part])]


def _number(element: XmlElement) -> float:
    text = element.attribute("value")
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or "_" in text:
        element.refuse(f"expected a number, but found {text!r}")
    return number
