"""What a section is made of. Every string is plain text, and the template escapes it."""

from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass

from markupsafe import Markup

from manprint.report.messages import typeset
from manprint.report.palette import KeyEntry
from manprint.report.strips import Scale, Strip
from manprint.report.wording import estimate

_MOST_REMARKS = 8
_LONGEST_OPEN_REMARKS = 600


@dataclass(frozen=True)
class Answer:
    """What a section found, which leads it. A section with none takes that of its first figure."""

    text: str
    simulated: bool | str = False


@dataclass(frozen=True)
class Text:
    """A paragraph. `lead` is its opening, in bold."""

    text: str
    lead: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]
    title: str = ""
    quiet: bool = False
    is_detail: bool = False


@dataclass(frozen=True)
class Numeric:
    """The heading of a column of figures."""

    title: str


@dataclass(frozen=True)
class Detailed:
    """A cell with a second, quieter part: an estimate and its interval, or a name and a remark."""

    main: str
    detail: str = ""


@dataclass(frozen=True)
class Verdict:
    verdict: str
    provisional: bool = False


@dataclass(frozen=True)
class Group:
    """A row that heads the rows below it, with new headings for their figures if they need them."""

    title: str
    headings: Sequence[str] = ()


Cell = str | Detailed | Verdict | Strip | None
Heading = str | Numeric | Scale


@dataclass(frozen=True)
class Table:
    """A table. With a `Scale` among its headings and a strip in each row it is also a chart.

    Names then wrap, and rows break across pages, as they could not in a drawing.
    """

    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell] | Group]
    answer: str = ""
    """What it shows, in a sentence above it."""
    note: str = ""
    """How to read it, in small print below."""
    simulated: bool | str = False
    """True, or words of its own for the label."""
    source: str = ""
    """The database table that holds the rows beyond `most`."""
    most: int = 40
    is_detail: bool = False
    """Folded away even if the report has room for it."""

    @property
    def shown(self) -> Sequence[Sequence[Cell] | Group]:
        """All the rows if only a few are over the limit."""
        if len(self.rows) <= self.most * 1.2:
            return self.rows
        return self.rows[: self.most - isinstance(self.rows[self.most - 1], Group)]

    @property
    def footnote(self) -> str:
        rest = sum(not isinstance(row, Group) for row in self.rows[len(self.shown) :])
        where = f": see {self.source} in results.duckdb" if self.source else ""
        return f"{rest:,} more rows are not shown{where}. {self.note}".strip() if rest else self.note


@dataclass(frozen=True)
class Panel:
    svg: Markup
    description: str
    """The text alternative: what the drawing shows, with its main figures."""
    title: str = ""


@dataclass(frozen=True)
class Chart:
    """One drawing, or several side by side."""

    title: str
    panels: Sequence[Panel]
    key: Sequence[KeyEntry] = ()
    answer: str = ""
    note: str = ""
    simulated: bool | str = False
    is_detail: bool = False


Block = Answer | Text | Bullets | Table | Chart


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    """The figures that matter most come first. A section with none is left out."""
    subtitle: str = ""


def ranged(value: float | None, low: float | None, high: float | None, *, signed: bool = False) -> Detailed:
    """An estimate and its interval, as a cell."""
    return Detailed(*estimate(value, low, high, signed=signed, against=0 if signed else None))


def in_pairs(panels: Sized) -> int:
    """How many of a chart's panels share the page's width."""
    return min(len(panels), 2)


def remarks(messages: Iterable[str | None], title: str = "Notes on these figures") -> list[Bullets]:
    """Each message once, or nothing if there are none."""
    items = [Text(typeset(message)) for message in dict.fromkeys(messages) if message]
    if len(items) > _MOST_REMARKS + 1:
        items[_MOST_REMARKS:] = [Text(f"{len(items) - _MOST_REMARKS:,} more are in results.duckdb.")]
    is_long = sum(len(item.text) for item in items) > _LONGEST_OPEN_REMARKS
    return [Bullets(items, title, quiet=True, is_detail=is_long)] if items else []
