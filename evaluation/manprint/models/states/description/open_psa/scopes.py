"""The definitions of an Open-PSA model, and which of them a name means in each place."""

from collections.abc import Iterator
from typing import NamedTuple

from manprint.models.states.description.open_psa.xml_files import XmlElement
from manprint.names import unknown_name

GATE, BASIC_EVENT, HOUSE_EVENT, PARAMETER, GROUP = "gate", "basic-event", "house-event", "parameter", "CCF-group"
_SORTS = {f"define-{sort}": sort for sort in (GATE, BASIC_EVENT, HOUSE_EVENT, PARAMETER, GROUP)}
_CONTAINERS = ("define-fault-tree", "define-component")
_TAGS = ", ".join(f"<{tag}>" for tag in (*_SORTS, *_CONTAINERS, "model-data"))
_MOST_NESTED_COMPONENTS = 100


class Scope(NamedTuple):
    path: str = ""
    """The fault tree and the components around a definition, each followed by a dot."""
    is_private: bool = False

    def of(self, element: XmlElement) -> "Scope":
        """An element has its container's role unless it states one."""
        role = element.attributes.get("role", "").strip()
        if role not in ("", "public", "private"):
            element.refuse(f"`role` should be public or private, not {role!r}")
        return Scope(self.path, role == "private") if role else self


class Definition(NamedTuple):
    name: str
    """The name in the model: with its path if it is private."""
    sort: str
    element: XmlElement
    scope: Scope


def definitions_in(container: XmlElement, scope: Scope) -> Iterator[tuple[XmlElement, Scope]]:
    for part in container.parts:
        if part.tag in _CONTAINERS:
            if scope.path.count(".") > _MOST_NESTED_COMPONENTS:
                part.refuse(f"components are nested more than {_MOST_NESTED_COMPONENTS} deep")
            name = part.attributes.get("name", "").strip()
            yield from definitions_in(part, Scope(f"{scope.path}{name}.", scope.of(part).is_private))
        elif part.tag == "model-data" and container.tag == "opsa-mef":
            yield from definitions_in(part, scope)
        else:
            yield part, scope


class Definitions:
    """Events of all sorts share one set of names. Parameters and groups have one each."""

    def __init__(self) -> None:
        self.by_name: dict[tuple[str, str], Definition] = {}
        self._by_path: dict[tuple[str, str], Definition] = {}

    def declare(self, element: XmlElement, scope: Scope, sort: str | None = None) -> Definition:
        sort = sort or _SORTS.get(element.tag) or element.unsupported(_TAGS)
        scope, name, space = scope.of(element), element.attribute("name"), _space(sort)
        definition = Definition(scope.path + name if scope.is_private else name, sort, element, scope)
        for known, key in ((self.by_name, definition.name), (self._by_path, scope.path + name)):
            if (first := known.setdefault((space, key), definition).element) is not element:
                elsewhere = "" if first.file == element.file else f" of {first.file}"
                element.refuse(f"{definition.name!r} is already defined on line {first.line}{elsewhere}")
        return definition

    def find(self, reference: XmlElement, scope: Scope) -> Definition:
        """What its own container defines, then what is public or has this whole path, then the containers around."""
        typed = reference.attribute("name")
        sort = reference.attributes.get("type", "event").strip() if reference.tag == "event" else reference.tag
        other = None
        for found in self._meanings(_space(sort), typed, scope.path):
            if found and sort in ("event", found.sort):
                return found
            other = other or found
        if other:
            reference.refuse(f"{typed!r} is used as <{sort}>, but is defined by <define-{other.sort}>")
        alike = {name: each.sort for (space, name), each in self.by_name.items() if sort in (space, each.sort)}
        if sort != GATE and set(alike.values()) <= {GATE}:
            reference.refuse(f"{typed!r} is not defined; if the model is in several files, name them all")
        reference.refuse(unknown_name(sort.replace("-", " "), typed, alike))

    def _meanings(self, space: str, typed: str, path: str) -> Iterator[Definition | None]:
        yield self._by_path.get((space, path + typed))
        yield self.by_name.get((space, typed))
        while path:
            path = path[: path.rfind(".", 0, -1) + 1]
            yield self._by_path.get((space, path + typed))


def _space(sort: str) -> str:
    return sort if sort in (PARAMETER, GROUP) else "event"
