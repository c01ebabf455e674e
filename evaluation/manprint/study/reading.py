"""The `reading` section of study.yaml."""

from typing import Literal

from pydantic import Field, field_validator

from manprint.configuration.validation import Record

Clock = Literal["minutes:seconds", "hours:minutes"]
DateOrder = Literal["day-month-year", "month-day-year"]
DecimalMark = Literal["point", "comma"]


class ReadingSettings(Record):
    """How to read cells that could mean two things."""

    clock: Clock | None = None
    """What a time such as 1:30 means."""
    date_order: DateOrder | None = None
    """What a date such as 01/02/86 means."""
    decimal: DecimalMark | None = None
    """The decimal mark in a number such as 1,234 or 1.234, where its sheet does not show which is in use."""
    shares: Literal["percent", "fraction"] | None = None
    """What a success rate with no % sign means, where its column does not show which."""
    encoding: str | None = None
    """The code page of text files that are not Unicode, such as cp1252."""
    fill_down: bool = False
    """A blank participant, task, condition, equipment or activity repeats the one above it."""
    participants_are_codes: bool = False
    """Participants that look like names, such as Red Fox, are code names and may appear in the results."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Your header, then the column that it is: `Zeit: time (s)`. `ignore` drops it; `other` keeps it as text."""
    sheets: dict[str, str] = Field(default_factory=dict)
    """The name of a file or sheet, with * as a wildcard, then the worksheet that it holds, or `ignore`."""

    @field_validator("encoding")
    @classmethod
    def _is_text_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "ascii")
        except (LookupError, ValueError):
            raise ValueError("there is no such encoding; Windows in western languages uses cp1252") from None
        return name
