"""Gives each column of a block its part: a field of the form, an identity, or a column of the user's own."""

import difflib
from dataclasses import dataclass, field, replace

import numpy as np

from manprint.names import name_key
from manprint.vocabulary import REPAIR_STEPS
from manprint.worksheets.cells import LETTER, Cells
from manprint.worksheets.journal import ColumnReport, Journal, Place
from manprint.worksheets.layout import fields
from manprint.worksheets.layout.blocks import RowBlock
from manprint.worksheets.layout.fields import Match
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.layout.headings import CHOSEN, IGNORE, LONGEST_HEADER, Headers, heading_of, unit_alone
from manprint.worksheets.privacy.headers import Private

# Taking a misspelling of one of these for the user's own column would change results without a word.
_WEIGHTY = {
    *("participant", "condition", "time", "data_set", "equipment", "failure_mode", *REPAIR_STEPS),
    *("successes", "p_success", "per_hours", "per_usage", "afqt", "training_hours", "mental_category"),
}
_LIKENESS = 0.8


@dataclass(frozen=True)
class SheetColumn:
    header: str
    cells: Cells
    match: Match | None = None
    private: Private | None = None


@dataclass(frozen=True)
class RawSheet:
    """A block's rows, as text, with the part that each column plays."""

    place: Place
    form: Form
    rows: np.ndarray
    """Each row's number, as the user sees it."""
    fields: dict[str, SheetColumn]
    """By the field's name."""
    private: list[SheetColumn] = field(default_factory=list)
    extras: list[SheetColumn] = field(default_factory=list)
    delimiter: str | None = None
    title_unit: str | None = None
    free_titles: tuple[str, ...] = ()

    def report(self, journal: Journal, column: SheetColumn | None = None) -> ColumnReport:
        if column is None:
            return ColumnReport(journal, self.place, None, self.rows)
        if column.private:
            return ColumnReport(journal, self.place, column.header, self.rows)
        return ColumnReport(journal, self.place, column.header, self.rows, column.cells.text)

    def take(self, keep: np.ndarray) -> "RawSheet":
        def kept(column: SheetColumn) -> SheetColumn:
            return replace(column, cells=column.cells.take(keep))

        if keep.all():
            return self
        return replace(
            self,
            rows=self.rows[keep],
            fields={name: kept(column) for name, column in self.fields.items()},
            private=[kept(column) for column in self.private],
            extras=[kept(column) for column in self.extras],
        )


def raw_sheet_of(block: RowBlock, headers: Headers, journal: Journal) -> RawSheet:
    grid, form = block.grid, block.header.form
    positions = _aligned_rows(block, headers, journal)
    rows = positions + grid.first_row
    raw = RawSheet(
        grid.place, form, rows, {}, delimiter=grid.delimiter, title_unit=block.title_unit, free_titles=block.free_titles
    )
    header_row = block.header.first + grid.first_row or None
    columns = [
        column
        for index, (header, cells) in enumerate(zip(block.header.texts, grid.columns, strict=True))
        if (column := _column(index, header, cells.take(positions), raw, headers, journal))
    ]
    for column in sorted(columns, key=lambda column: column.match.rank if column.match else 0):
        _assign(column, raw, header_row, journal)
    raw.extras.sort(key=lambda extra: [column.header for column in columns].index(extra.header))
    _settle_success(raw, journal)
    _add_labels(block.labels, raw, journal)
    _refuse_misspellings(raw, headers, header_row, journal)
    return raw


def _column(
    index: int, header: str, cells: Cells, raw: RawSheet, headers: Headers, journal: Journal
) -> SheetColumn | None:
    if headers.directive(header) == IGNORE:
        journal.log(raw.place, f"skipped column {header!r}, as reading.columns says")
        return None
    if not header:
        if cells.filled.any():
            journal.warn(raw.place, f"skipped column number {index + 1}, which has values but no header")
        return None
    match = headers.match(raw.form, header)
    if match and match.field is fields.TIME_UNIT and match.rank > 0 and not _holds_units(cells):
        match = None  # a military unit
    if match and match.field.kind != "identity":
        return SheetColumn(header, cells, match)
    is_own = headers.directive(header) is not None
    private = headers.private(header)
    if private is None and match:
        private = "name"
    return SheetColumn(header, cells, private=None if is_own else private)


def _holds_units(cells: Cells) -> bool:
    return len(cells.texts) < 20 and any(unit_alone(text) for text in cells.texts.to_pylist())


def _assign(column: SheetColumn, raw: RawSheet, header_row: int | None, journal: Journal) -> None:
    """Columns come best match first."""
    if column.match is None:
        (raw.private if column.private else raw.extras).append(column)
        return
    name = column.match.field.name
    taken = raw.fields.get(name)
    if taken is None or taken.match is None:
        raw.fields[name] = column
        if heading_of(column.header).without_unit_word().key != name.replace("_", "") != heading_of(column.header).key:
            journal.log(raw.place, f"read column {column.header!r} as {name}")
    elif column.match.rank == taken.match.rank and not _may_repeat(column.match.field) and column.cells.filled.any():
        message = f"column {taken.header!r} is also {name}; rename one, or map one to `other` under reading.columns"
        journal.refuse(raw.place, message, header_row, column.header)
    elif column.match.field is fields.PARTICIPANT and _names_people(column.cells, taken.cells):
        raw.private.append(SheetColumn(column.header, column.cells, private="name"))
    else:
        if taken.match.rank != CHOSEN and column.match.field.kind != "note" and column.cells.filled.any():
            journal.warn(raw.place, f"took {taken.header!r} for {name}, not {column.header!r}; see reading.columns")
        raw.extras.append(SheetColumn(column.header, column.cells))


def _may_repeat(known: fields.Field) -> bool:
    return known.kind == "note" or known.may_be_own


def _settle_success(raw: RawSheet, journal: Journal) -> None:
    """On a summary, a column headed Success holds counts, unless its values can only be rates."""
    column = raw.fields.get("successes")
    if column is None or "p_success" in raw.fields or heading_of(column.header).key not in ("success", "operates"):
        return
    is_zero_or_one = column.cells.texts_matching(r"^[01]?$").all() and "trials" not in raw.fields
    if is_zero_or_one or column.cells.any_match(r"%|^0?[.,]\d*[1-9]"):
        raw.fields["p_success"] = replace(raw.fields.pop("successes"), match=Match(raw.form.field("p_success"), 0))
        journal.log(raw.place, f"read column {column.header!r} as p_success, since it holds rates")


def _names_people(cells: Cells, participants: Cells) -> bool:
    """Words beside the identifiers, about one for each, are names rather than roles."""
    worded = cells.texts_matching(LETTER * 3)
    return worded.sum() * 2 > len(participants.texts)


def _add_labels(labels: dict[str, str], raw: RawSheet, journal: Journal) -> None:
    """A title fills a column that the sheet lacks, or the blanks of one that does not contradict it."""
    for known in raw.form.fields:
        if known.name not in labels:
            continue
        cells = Cells.repeating(labels[known.name], len(raw.rows))
        own = raw.fields.get(known.name) or SheetColumn(known.name, Cells.repeating("", len(cells)), Match(known, 0))
        if known is fields.SSN:
            raw.private.append(SheetColumn(known.name, cells, private="ssn"))
        elif set(map(name_key, own.cells.texts.to_pylist())) <= {"", name_key(labels[known.name])}:
            raw.fields[known.name] = replace(own, cells=cells)
            raw.report(journal).log(~own.cells.filled, f"took the {known.name} from the title above")


def _refuse_misspellings(raw: RawSheet, headers: Headers, header_row: int | None, journal: Journal) -> None:
    absent = {known.name for known in raw.form.fields if known.name in _WEIGHTY} - set(raw.fields)
    by_key = {name.replace("_", ""): name for name in sorted(absent)}
    for column in raw.extras:
        if headers.directive(column.header) or headers.is_known(column.header):
            continue
        key = heading_of(column.header[:LONGEST_HEADER]).without_unit_word().key.removesuffix("time") or "time"
        near = difflib.get_close_matches(key, by_key, n=1, cutoff=_LIKENESS)
        near = near or [known for known in by_key if sorted(known) == sorted(key)]
        if near and column.cells.filled.any():
            name = by_key[near[0]]
            message = f"did you mean {name!r}? Rename it, or map it to `{name}` or `other` under reading.columns"
            journal.refuse(raw.place, message, header_row, column.header)


def _aligned_rows(block: RowBlock, headers: Headers, journal: Journal) -> np.ndarray:
    """Refuses rows of a text file with more cells than the header, since their cells have slipped sideways."""
    grid, positions = block.grid, block.positions
    if grid.widths is None:
        return positions
    width = int(grid.widths[block.header.first : block.header.last + 1].max())
    kinds = [(match := headers.match(block.header.form, text)) and match.field.kind for text in block.header.texts]
    report = ColumnReport(journal, grid.place, None, positions + grid.first_row)
    last_figure = max((index for index, kind in enumerate(kinds) if kind in fields.NUMERIC_KINDS), default=0)
    is_short = grid.widths[positions] <= last_figure
    if kinds[last_figure - 1] in fields.NUMERIC_KINDS and is_short.sum() * 2 < len(positions):
        report.warn(is_short, "there are fewer cells than in the other rows; check that each is under its header")
    is_long = grid.widths[positions] > width
    if not is_long.any():
        return positions
    slipped = np.zeros(grid.height, bool)
    for column in grid.columns[width:]:
        slipped |= column.filled
    if grid.delimiter == ",":  # 1,5 split in two, with the 5 landing in a column that takes any text
        for index in range(width - 1):
            if kinds[index] in ("time", "hours", "amount", "share") and kinds[index + 1] in (None, "label", "note"):
                slipped |= grid.columns[index].matching(r"^\d+$") & grid.columns[index + 1].matching(r"^\d+$")
    slipped = slipped[positions] & is_long
    report.refuse(
        slipped, f"the row has more cells than the header; put quotes round any cell that holds {grid.delimiter!r}"
    )
    if slipped.any():
        journal.lost.add(block.header.form.name)
    return positions[~slipped]
