"""XML read safely into elements that know their file and line, with the files that it includes."""

import os
import re
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from manprint.errors import InputError, Problem

MOST_BYTES = 20_000_000
_MOST_NESTED_FILES = 50
_REMARKS = ("label", "attributes")
_POINTER = re.compile(r"xpointer\(((?:/(?:[\w-]+|\*))+)\)")


class XmlElement:
    __slots__ = ("attributes", "file", "label", "line", "parts", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag, self.attributes, self.file, self.line = tag, attributes, file, line
        self.parts: list[XmlElement] = []
        """The elements inside it, but for remarks."""
        self.label = ""

    def refuse(self, message: str) -> NoReturn:
        raise InputError(Problem(message, self.file, row=self.line))

    def unsupported(self, supported: str) -> NoReturn:
        self.refuse(f"<{self.tag}> is not supported; what can stand here is {supported}")

    def attribute(self, name: str) -> str:
        return self.attributes.get(name, "").strip() or self.refuse(f"<{self.tag}> needs the attribute `{name}`")

    def only_part(self, what: str) -> "XmlElement":
        if len(self.parts) != 1:
            name = repr(self.attributes["name"]) if "name" in self.attributes else f"<{self.tag}>"
            self.refuse(f"{name} should hold one {what}, but holds {len(self.parts)}")
        return self.parts[0]

    def truth(self) -> bool:
        value = self.attribute("value")
        if value.lower() not in ("true", "1", "false", "0"):
            self.refuse(f"a constant should be true or false, not {value!r}")
        return value.lower() in ("true", "1")


class XmlFiles:
    """The files of one model. Each is read once, and an included one must be in the folder of the first or below it."""

    def __init__(self) -> None:
        self._read: set[tuple[Path, str]] = set()
        self._bytes = 0

    def root(self, path: Path, file: str) -> XmlElement:
        if not self._is_new(path, ""):
            raise InputError(Problem("this file is already a part of the model", file))
        return self._with_includes(path, file, path.parent.resolve(), 0)

    def _is_new(self, path: Path, pointer: str) -> bool:
        key, count = (path.resolve(), "" if pointer == "xpointer(/opsa-mef/*)" else pointer), len(self._read)
        self._read.add(key)
        return len(self._read) > count

    def _with_includes(self, path: Path, file: str, folder: Path, depth: int) -> XmlElement:
        try:
            self._bytes += path.stat().st_size
            if self._bytes > MOST_BYTES:
                raise InputError(Problem(f"the model is larger than the limit of {MOST_BYTES:,} bytes", file))
            root, includers = _parsed(path.read_bytes(), file)
        except OSError as error:
            raise InputError(Problem(f"cannot read the file: {error.strerror}", file)) from error
        for element in includers:
            element.parts = [
                each
                for part in element.parts
                for each in (self._included(part, path, folder, depth + 1) if part.tag == "include" else [part])
            ]
        return root

    def _included(self, include: XmlElement, beside: Path, folder: Path, depth: int) -> list[XmlElement]:
        """For Open-PSA's own `include`, and for XInclude."""
        name = include.attribute("href" if "href" in include.attributes else "file").replace("\\", "/")
        path, pointer = Path(os.path.realpath(beside.parent / name)), include.attributes.get("xpointer", "").strip()
        steps = _POINTER.fullmatch(pointer)
        if "://" in name or not path.is_relative_to(folder):
            include.refuse(f"{name!r} must be in the model's own folder, or below it")
        if not path.is_file():
            include.refuse(f"there is no file {name!r}")
        if (pointer and not steps) or include.attributes.get("parse", "xml") != "xml":
            include.refuse("only a whole XML file can be included, or a plain path such as xpointer(/opsa-mef/*)")
        if not self._is_new(path, pointer):
            include.refuse(f"{name!r} is already a part of the model")
        if depth > _MOST_NESTED_FILES:
            include.refuse(f"files include one another more than {_MOST_NESTED_FILES} deep")
        root = self._with_includes(path, (Path(include.file).parent / name).as_posix(), folder, depth)
        found = [root]
        for position, step in enumerate(steps[1].split("/")[1:] if steps else ()):
            below = [part for each in found for part in each.parts] if position else found
            found = [each for each in below if step in ("*", each.tag)]
        if not found:
            include.refuse(f"{name!r} has nothing at {pointer}")
        return root.parts if found == [root] and root.tag == "opsa-mef" else found


def _parsed(text: bytes, file: str) -> tuple[XmlElement, list[XmlElement]]:
    """The root, and the elements that hold an `include`. Entities are refused, so nothing expands."""
    parser = expat.ParserCreate(namespace_separator="}")
    opened = [XmlElement("", {}, file, 0)]
    includers: dict[XmlElement, None] = {}
    words: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = XmlElement(tag.rpartition("}")[2], attributes, file, parser.CurrentLineNumber)
        if element.tag not in _REMARKS or len(opened) == 1:
            opened[-1].parts.append(element)
        if element.tag == "label":
            parser.CharacterDataHandler = words.append
        elif element.tag == "include" and len(opened) > 1:
            includers[opened[-1]] = None
        opened.append(element)

    def end(tag: str) -> None:
        if opened.pop().tag == "label":
            opened[-1].label, parser.CharacterDataHandler = " ".join("".join(words).split()), None
            words.clear()

    def refuse_entity(*declaration: object) -> NoReturn:
        raise InputError(Problem("XML entities are not supported; write their text out in full", file))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.ExternalEntityRefHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"this is not valid XML: {expat.ErrorString(error.code)}"
        if "invalid token" in message:
            message += "; look for a bare & or <, or for text that is not in the declared encoding (by default UTF-8)"
        raise InputError(Problem(message, file, row=error.lineno)) from error
    except InputError:
        raise
    except (LookupError, ValueError) as error:
        raise InputError(Problem(f"cannot decode the text ({error}); save the file as UTF-8", file, row=1)) from error
    return opened[0].parts[0], list(includers)
