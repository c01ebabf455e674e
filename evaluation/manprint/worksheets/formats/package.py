"""The zip archive around a workbook: its parts, the links between them, and their XML."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from defusedxml import DefusedXmlException
from defusedxml import ElementTree as defused

from manprint.worksheets import limits
from manprint.worksheets.limits import FileError

Elements = Iterator[tuple[str, ElementTree.Element]]


class Link(NamedTuple):
    kind: str
    """The last word of its type, in lower case, which strict and transitional files share."""
    part: str | None
    """None if the archive lacks it."""


class Package:
    """Parts are found whatever their case and slashes, as spreadsheets find them."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_limit(size, limits.MOST_UNZIPPED_BYTES, "bytes once unzipped", "save its sheets as CSV")
        self._archive = archive
        self._parts = {_key(name): name for name in archive.namelist()}

    def find(self, *names: str) -> str | None:
        """The first of these parts that the archive has."""
        return next((self._parts[key] for key in map(_key, names) if key in self._parts), None)

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(part)

    def elements(self, part: str) -> Elements:
        return elements(partial(self.open, part))

    def links(self, part: str) -> dict[str, Link]:
        """What the part refers to, by identifier. The archive's own links are those of the part with no name."""
        folder, name = posixpath.split(_key(part))
        listing = self.find(f"{folder}/_rels/{name}.rels")
        links = {}
        for tag, link in self.elements(listing) if listing else ():
            if tag == "Relationship":
                target = link.get("Target", "").replace("\\", "/")
                found = self.find(posixpath.join("/", folder, target), target, f"{folder}/{target}")
                links[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2].lower(), found)
        return links

    def linked(self, part: str, kind: str, *usual: str) -> str | None:
        """The part's link of this kind; failing that, a part of one of the usual names."""
        found = (link.part for link in self.links(part).values() if link.kind == kind)
        return next(filter(None, found), None) or self.find(*usual)


def _key(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/")).lstrip("/").lower()


def elements(opened: Callable[[], IO[bytes]]) -> Elements:
    """Each element of an XML document as it closes, with its tag free of namespace."""
    # Entities can be declared only before the root. With none there, the much faster standard parser is safe.
    with opened() as stream:
        try:
            next(defused.iterparse(stream, ("start",)))
        except DefusedXmlException:
            raise FileError("the workbook is damaged: its XML declares entities, as no spreadsheet does") from None
    with opened() as stream:
        for _, element in ElementTree.iterparse(stream):
            yield local_name(element.tag), element


@lru_cache(maxsize=1000)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def attributes(element: ElementTree.Element) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items()}
