"""What the rows above a header say about the rows below it, as in "Test Participant: 02" or "Times in seconds"."""

import re
from collections.abc import Iterator, Sequence

from manprint.worksheets.layout import fields
from manprint.worksheets.layout.headings import LONGEST_HEADER, heading_of
from manprint.worksheets.privacy.headers import private_kind
from manprint.worksheets.values.durations import UNITS

_LABELLED = (
    fields.TASK,
    fields.CONDITION,
    fields.EQUIPMENT,
    fields.FAILURE_MODE,
    fields.MAINTENANCE_TYPE,
    fields.DESIGN,
)
_NUMBER = re.compile(r"\s*(?:#|no\.?)?\s*\d+[a-z]?$", re.IGNORECASE)
"""As in "Task 2: Range"."""
_UNIT_STATED = re.compile(
    r"(?:\b(?:times?|durations?)\b[^.;]{0,30}?(?:\bin |\(|: ?)|^\W*(?:units?: *|(?:all )?in ))(?:decimal )?"
    r"((?:milli)?seconds|secs?|minutes|mins?|hours|hrs)\b",
    re.IGNORECASE,
)


def labels_in(row: Sequence[str]) -> dict[str, str]:
    """The fields that the row gives a value to, by name."""
    found = {}
    for label, value in _pairs(row):
        is_alone = (
            sum(map(bool, row)) <= 2 and next(filter(None, row)).startswith(label) and "".join(row).count(":") < 2
        )
        heading = heading_of(_NUMBER.sub("", label) if is_alone else label)
        # Only a field's own name counts: "Subject:" and "Type:" head many a memorandum.
        named = [field for field in _LABELLED if field.rank(heading.key) == 0]
        named += [fields.PARTICIPANT] if fields.PARTICIPANT.rank(heading.key) in (0, 1) else []
        if named:
            found[named[0].name] = value
        elif private_kind(" ".join(heading.words)) == "ssn":
            found["ssn"] = value
    return found


def private_values_in(row: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each kind of identity that the row gives, with its value."""
    for label, value in _pairs(row):
        heading = heading_of(label)
        kind = "name" if fields.PARTICIPANT.rank(heading.key) is not None else private_kind(" ".join(heading.words))
        if kind:
            yield kind, value


def unit_stated_in(row: Sequence[str]) -> str | None:
    found = _UNIT_STATED.search(" ".join(row))
    return UNITS[found[1].lower()] if found else None


def _pairs(row: Sequence[str]) -> Iterator[tuple[str, str]]:
    texts = [text for text in row if text]
    if len(texts) > 2 and all(text.endswith(":") for text in texts):  # headers, each with a colon
        return
    for text, following in zip(texts, [*texts[1:], ""], strict=False):
        label, colon, value = text.partition(":")
        value = (value or ("" if following.endswith(":") else following)).strip(" _")
        if colon and value and len(label) <= LONGEST_HEADER:
            yield label, value
