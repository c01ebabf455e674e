"""Open-PSA's formulas, as the text of expressions."""

from manprint.models.settings.expressions import MOST_NESTING, quoted
from manprint.models.states.description.open_psa.scopes import Definitions, Scope
from manprint.models.states.description.open_psa.xml_files import XmlElement

_GATES = ("and", "or", "atleast", "not", "xor", "nand", "nor", "iff", "imply", "cardinality")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_OPERANDS = {"not": (1, "one operand"), "iff": (2, "two operands"), "imply": (2, "two operands")}
_NAMED_EVERY = MOST_NESTING // 4


class Formulas:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self.used: set[str] = set()
        self.inner_gates: dict[str, str] = {}

    def text(self, formula: XmlElement, scope: Scope) -> str:
        """A formula may be nested to any depth, so this has no recursion, and gives very deep parts names."""
        elements = [(formula, 1, False)]
        for element, depth, _ in elements:
            if element.tag in _GATES:
                elements += [(part, depth + 1, element.tag == "cardinality") for part in element.parts]
        texts: dict[XmlElement, str] = {}
        for element, depth, is_written_twice in reversed(elements):
            if element.tag in _REFERENCES:
                name = self._definitions.find(element, scope).name
                self.used.add(name)
                texts[element] = quoted(name)
            elif element.tag in _GATES:
                text = _gate(element, [texts[part] for part in element.parts])
                if is_written_twice or depth % _NAMED_EVERY == 0:
                    name = f"nested formula {len(self.inner_gates) + 1} (line {element.line})"
                    self.inner_gates[name], text = text, quoted(name)
                texts[element] = text if element is formula else f"({text})"
            elif element.tag == "constant":
                texts[element] = str(element.truth()).lower()
            else:
                element.unsupported(", ".join(f"<{tag}>" for tag in (*_GATES, *_REFERENCES, "constant")))
        return texts[formula]


def _gate(element: XmlElement, operands: list[str]) -> str:
    tag = element.tag
    if tag in _OPERANDS and len(operands) != _OPERANDS[tag][0]:
        element.refuse(f"<{tag}> takes {_OPERANDS[tag][1]}, but has {len(operands)}")
    if not operands:
        element.refuse(f"<{tag}> is empty")
    if tag in ("and", "or", "xor"):
        return f" {tag} ".join(operands)
    if tag == "imply":
        return f"not {operands[0]} or {operands[1]}"
    if tag == "atleast":
        return _vote(_count(element, "min", 1), operands)
    if tag == "cardinality":
        least = _count(element, "min", 0)
        return f"{_vote(least, operands)} and not {_vote(_count(element, 'max', least) + 1, operands)}"
    return "not (" + {"nand": " and ", "iff": " xor "}.get(tag, " or ").join(operands) + ")"


def _vote(least: int, operands: list[str]) -> str:
    return f"at least {least} of ({', '.join(operands)})" if 0 < least <= len(operands) else str(not least).lower()


def _count(element: XmlElement, attribute: str, lowest: int) -> int:
    text = element.attribute(attribute)
    if not (text.isdecimal() and len(text) < 10 and lowest <= int(text) <= len(element.parts)):
        wanted = f"from {lowest} to the {len(element.parts)} operands listed"
        element.refuse(f"`{attribute}` should be {wanted}, not {text!r}")
    return int(text)
