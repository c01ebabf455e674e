"""XML read safely into elements that know their line."""

from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from manprint.errors import InputError, Problem

MOST_BYTES = 20_000_000


@dataclass(slots=True, eq=False)
class XmlElement:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["XmlElement"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)


class _ElementBuilder:
    def __init__(self) -> None:
        self.parser = DefusedXMLParser(target=self)
        self._open = [XmlElement("", {}, 0)]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = XmlElement(tag.rpartition("}")[2], attributes, self.parser.parser.CurrentLineNumber)
        self._open[-1].children.append(element)
        self._open.append(element)

    def data(self, text: str) -> None:
        self._open[-1].text.append(text)

    def end(self, tag: str) -> None:
        self._open.pop()

    def close(self) -> XmlElement:
        return self._open[0].children[0]


def read_xml(path: Path, file: str) -> XmlElement:
    """The root element. Entities are refused, so nothing expands and no other file is opened."""
    parser = _ElementBuilder().parser
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(Problem(f"the file is larger than the limit of {MOST_BYTES:,} bytes", file))
        parser.feed(path.read_bytes())
        return parser.close()
    except OSError as error:
        raise InputError(Problem(f"cannot read the file: {error.strerror}", file)) from error
    except DefusedXmlException as error:
        raise InputError(Problem("XML entities are not supported; write their text out in full", file)) from error
    except ParseError as error:
        message = f"this is not valid XML: {ErrorString(error.code)}"
        if "invalid token" in message:
            message += "; look for a bare & or <, or for text that is not in the declared encoding (by default UTF-8)"
        raise InputError(Problem(message, file, row=error.position[0])) from error
    except (LookupError, ValueError) as error:
        raise InputError(Problem(f"cannot decode the text ({error}); save the file as UTF-8", file, row=1)) from error
