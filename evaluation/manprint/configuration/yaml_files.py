"""YAML 1.2 read into plain values, with the line of each setting and limits on size."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError, events, nodes

from manprint.errors import InputError, Problem

MOST_BYTES = 5_000_000
MOST_DEPTH = 100
MOST_ALIASES = 10_000
MOST_VALUES = 1_000_000
"""Counted with every alias written out, which is what stops a small file from exploding."""

SettingPath = tuple[str | int, ...]
_TAG = "tag:yaml.org,2002:"
_MISALIGNED = "line it up with the settings beside it"
_PLAIN_CAUSES = {
    "character '\\t'": "indent with spaces, not tabs",
    "mapping values are not allowed": f"{_MISALIGNED}, put a plain space after each colon, and quote text with a colon",
    "expected <block end>": _MISALIGNED,
}
_DECIMAL = re.compile(r"[-+]?(0|[1-9]\d*)")


@dataclass(frozen=True)
class Document:
    """A file's content, with the line of each setting for messages."""

    file: str
    content: Any
    lines: dict[SettingPath, int] = field(default_factory=dict)
    base: "Document | None" = None
    """The file that supplied the settings which this one lacks."""
    elsewhere: dict[SettingPath, str] = field(default_factory=dict)
    """The file of each of `lines` that is in another, for content that is gathered from several."""

    def problem(self, path: SettingPath, message: str, value: str | None = None) -> Problem:
        """A problem at the setting, or at the nearest one above it that the file has."""
        if self.base and path[:1] not in self.lines and path[:1] in self.base.lines:
            return self.base.problem(path, message, value)
        known = next((path[:end] for end in range(len(path), 0, -1) if path[:end] in self.lines), None)
        setting = ".".join(map(str, path)) or None
        file, row = (self.elsewhere.get(known, self.file), self.lines[known]) if known else (self.file, None)
        return Problem(message, file, row=row, column=setting, value=value)


def read_yaml(path: Path, shown_as: str | None = None) -> Document:
    file = shown_as or str(path)
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(Problem(f"the file is larger than the limit of {MOST_BYTES:,} bytes", file))
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except OSError as error:
        raise InputError(Problem(f"cannot read the file: {error.strerror}", file)) from error
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(Problem("the text is not UTF-8; save the file as UTF-8", file, row=line)) from error
    return parse_yaml(text, file)


def parse_yaml(text: str, file: str) -> Document:
    try:
        root = _composed(text, file)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        cause = next((plain for words, plain in _PLAIN_CAUSES.items() if words in cause), cause)
        raise InputError(Problem(f"this is not valid YAML: {cause}", file, row=mark and mark.line + 1)) from error
    builder = _Builder(file)
    return Document(file, {} if root is None else builder.value(root, ()), builder.lines)


@lru_cache(maxsize=8)
def _composed(text: str, file: str) -> Any:
    """One command reads a study's files several times."""
    if text.count(",") + text.count("\n") > MOST_VALUES:  # walking that many would take a minute
        raise InputError(Problem(f"the file has more than {MOST_VALUES:,} values or lines", file))
    yaml = YAML(typ="safe", pure=True)
    limits, next_event = _Limits(file), yaml.parser.get_event
    yaml.parser.get_event = lambda: limits.counted(next_event())
    return yaml.compose(text)


class _Limits:
    """Counts the parser's events on their way into the tree, so that a hostile file is refused before it is built."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._sizes: dict[str, int] = {}
        self._open: list[tuple[str | None, int]] = []
        self._values = self._aliases = 0

    def counted(self, event: events.Event) -> events.Event:
        if isinstance(event, events.AliasEvent):
            self._aliases += 1
            self._values += self._sizes.get(event.anchor, 1)
        elif isinstance(event, events.ScalarEvent):
            self._values += 1
        elif isinstance(event, events.CollectionStartEvent):
            self._open.append((event.anchor, self._values))
            self._values += 1
        elif isinstance(event, events.CollectionEndEvent):
            anchor, before = self._open.pop()
            if anchor:
                self._sizes[anchor] = self._values - before
        for used, limit, what in (
            (len(self._open), MOST_DEPTH, "levels of nesting"),
            (self._aliases, MOST_ALIASES, "aliases"),
            (self._values, MOST_VALUES, "values, with its aliases written out"),
        ):
            if used > limit:
                raise InputError(
                    Problem(f"the file has more than {limit:,} {what}", self._file, row=event.start_mark.line + 1)
                )
        return event


class _Builder:
    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: dict[SettingPath, int] = {}
        self._open: list[nodes.Node] = []

    def value(self, node: nodes.Node, path: SettingPath) -> Any:
        self.lines.setdefault(path, node.start_mark.line + 1)
        if isinstance(node, nodes.ScalarNode):
            return self._scalar(node)
        if len(self._open) >= MOST_DEPTH:
            raise self._refusal(node, f"an alias contains itself, or nests deeper than {MOST_DEPTH} levels")
        if any(node is outer for outer in self._open):
            raise self._refusal(node, "an alias contains itself")
        self._open.append(node)
        if isinstance(node, nodes.SequenceNode):
            built: Any = [self.value(item, (*path, index)) for index, item in enumerate(node.value)]
        else:
            built = self._mapping(node, path)
        self._open.pop()
        return built

    def _mapping(self, node: nodes.Node, path: SettingPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, item in node.value:
            if not isinstance(key, nodes.ScalarNode):
                raise self._refusal(key, "a setting's name must be plain text")
            if key.tag == f"{_TAG}merge":
                for source in item.value if isinstance(item, nodes.SequenceNode) else [item]:
                    if not isinstance(source, nodes.MappingNode):
                        raise self._refusal(source, "`<<` must be given a mapping")
                    merged = self.value(source, path) | merged
            elif key.value in own:
                raise self._refusal(key, f"{key.value!r} is set twice")
            else:
                # Keys stay as typed: a condition may be called 1 or "no".
                self.lines[(*path, key.value)] = key.start_mark.line + 1
                own[key.value] = self.value(item, (*path, key.value))
        return merged | own

    def _scalar(self, node: nodes.ScalarNode) -> Any:
        kind, text = str(node.tag).removeprefix(_TAG), node.value
        if kind == "null":
            return None
        if kind == "bool":
            return text.lower() == "true"
        try:
            if kind == "int" and _DECIMAL.fullmatch(text.replace("_", "")):
                return int(text)
            if kind == "float":
                return float(text.lower().replace(".inf", "inf").replace(".nan", "nan"))
        except ValueError:
            raise self._refusal(node, "this cannot be read as a number") from None
        if kind not in ("str", "int", "timestamp", "value", "merge"):
            raise self._refusal(node, f"the tag {node.tag} is not supported")
        return text  # includes 02, which is more often an identifier than a number

    def _refusal(self, node: nodes.Node, message: str) -> InputError:
        return InputError(Problem(message, self.file, row=node.start_mark.line + 1))
