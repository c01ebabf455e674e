"""Which worksheet a grid holds: the one that study.yaml or its name says, else the one that its headers fit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

import numpy as np

from manprint.names import name_key
from manprint.worksheets import limits
from manprint.worksheets.cells import Grid
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.layout.forms import GUIDE_SHEETS, Form
from manprint.worksheets.layout.headings import Headers, unit_alone, words_of
from manprint.worksheets.layout.titles import labels_in

_ABOUT_THE_DATA = re.compile("readme|instruction|codebook|legend|dictionary|chart|pivot|^lists?$|notes$|^cover")
_NOT_PERSONNEL = {"task", "equipment", "failure_mode", "success"}


@dataclass(frozen=True)
class HeaderRow:
    form: Form
    texts: tuple[str, ...]
    """With their units, wherever those stood."""
    first: int
    last: int
    """The positions of the rows that the header takes up."""
    found: frozenset[str]
    """The fields that it and the titles above it supply."""

    @property
    def fits(self) -> bool:
        return not self.form.lacks(set(self.found))


def stated_kind(place: Place, sheets: dict[str, str]) -> str | None:
    """What `reading.sheets` says of the place: a form's name, or `ignore`."""
    path = PurePosixPath(place.file)
    names = [path.name, path.stem, place.file, "/".join(path.parts[1:])]
    sheet_names = [place.sheet, *(f"{name}/{place.sheet}" for name in names)] if place.sheet else []
    for candidates in (sheet_names, names):
        for pattern, kind in sheets.items():
            if any(fnmatchcase(name_key(name), name_key(pattern).replace("[", "[[]")) for name in candidates):
                return name_key(kind)
    return None


def recognise(grid: Grid, stated: Form | None, alone: bool, headers: Headers, journal: Journal) -> HeaderRow | None:
    """The grid's first header. `alone` says that its file has no other sheet, so the file's name is its name."""
    stem = PurePosixPath(grid.place.file).stem
    own_names = [name for name in (grid.place.sheet, stem if alone else None) if name]
    named = stated or next(filter(None, (_form_named(name, headers.forms) for name in own_names)), None)
    if named and (header := find_header(grid, [named], headers)) and header.fits:
        return header
    hinted = _form_named(stem, headers.forms)
    fitting = find_header(grid, headers.forms, headers, by_headers_alone=True)
    is_aside = _ABOUT_THE_DATA.search("".join(words_of(grid.place.sheet or stem))) is not None
    if named:
        closest = find_header(grid, [named], headers)
        is_meant = closest or any("".join(words_of(name)).startswith(named.name.replace("_", "")) for name in own_names)
        if stated or (is_meant and not is_aside):
            _refuse(grid, named, closest, fitting, journal)
            return None
    if not (fitting and fitting.fits) and hinted and (header := find_header(grid, [hinted], headers)) and header.fits:
        fitting = header
    if fitting and fitting.fits:
        _log_recognition(grid.place, fitting.form, journal)
        return fitting
    if GUIDE_SHEETS.get(grid.place.sheet or "") != grid.row(0)[0]:
        _log_skip(grid, fitting, journal, is_aside=is_aside)
    return None


def find_header(
    grid: Grid, forms: Sequence[Form], headers: Headers, *, by_headers_alone: bool = False
) -> HeaderRow | None:
    """The first row that fits one of the forms; failing that, the one that comes closest."""
    closest, labelled = None, set[str]()
    for position in np.flatnonzero(grid.cells_filled)[: limits.ROWS_SEARCHED_FOR_HEADER].tolist():
        row = grid.row(position)
        header = header_at(grid, position, forms, headers, labelled, by_headers_alone=by_headers_alone)
        if header and header.fits:
            return header
        if header and (closest is None or len(header.found) > len(closest.found)):
            closest = header
        labelled |= set(labels_in(row))
    return closest


def header_at(
    grid: Grid, position: int, forms: Sequence[Form], headers: Headers, labelled: set[str], *, by_headers_alone: bool
) -> HeaderRow | None:
    """The best reading of the row as a header, if it has enough of one."""
    row = grid.row(position)
    if not any(map(headers.is_known, row)) or labels_in(row):
        return None
    candidates = []
    for form in forms:
        for texts, last in _shapes(grid, position, form, headers):
            own = headers.fields(form, texts)
            found = frozenset(own | (labelled & {field.name for field in form.fields}))
            is_whole_row = len(own) == 1 == sum(map(bool, row)) == len(row)
            has_others = len(own) == 1 and not by_headers_alone and grid.cells_filled[position] > 1
            if len(own) > 1 or ((is_whole_row or has_others) and not form.lacks(own)):
                candidates.append(HeaderRow(form, texts, position, last, found))
    if by_headers_alone:
        known = {name for candidate in candidates for name in candidate.found}
        candidates = [candidate for candidate in candidates if _is_distinctive(candidate, known)]
    best = max(
        candidates,
        key=lambda candidate: (candidate.fits, len(candidate.found), not candidate.form.lists_people),
        default=None,
    )
    return best and _with_units(best, grid, headers)


def _is_distinctive(header: HeaderRow, known: set[str]) -> bool:
    form = header.form
    if form.lists_people and known & _NOT_PERSONNEL:
        return False
    return not form.signature or not header.found.isdisjoint(form.signature)


def _shapes(grid: Grid, position: int, form: Form, headers: Headers) -> Iterator[tuple[tuple[str, ...], int]]:
    """The row alone, and joined with the next where a title such as ASVAB spans the headers below it."""
    upper, lower = grid.row(position), grid.row(position + 1)
    yield upper, position
    known = headers.fields(form, lower)
    if len(known) > 1 and len(known) * 2 > sum(map(bool, lower)) and not has_numbers(lower):
        units = _spread_units(upper, lower, form, headers)
        joined = (
            f"{below} ({unit})" if unit else below or above
            for above, below, unit in zip(upper, lower, units, strict=True)
        )
        yield tuple(joined), position + 1


def has_numbers(row: Sequence[str]) -> bool:
    return any(text[:1].isdigit() and not text[-1].isalpha() for text in row)


def _with_units(header: HeaderRow, grid: Grid, headers: Headers) -> HeaderRow:
    """Takes in units that stand in the row above the headers, as on form L, or in the row below."""
    above, below = grid.row(header.first - 1), grid.row(header.last + 1)
    units, last = _spread_units(above, header.texts, header.form, headers), header.last
    if _is_row_of_units(below, header, headers):
        own = [text.strip("()[]-") if text != head else "" for text, head in zip(below, header.texts, strict=True)]
        units, last = [unit_alone(text) or text or unit for text, unit in zip(own, units, strict=True)], last + 1
    texts = tuple(f"{text} ({unit})" if text and unit else text for text, unit in zip(header.texts, units, strict=True))
    return HeaderRow(header.form, texts, header.first, last, header.found)


def _is_row_of_units(row: Sequence[str], header: HeaderRow, headers: Headers) -> bool:
    """Each cell is a unit, or in brackets, or a word under a column of numbers."""
    cells = [(text, head) for text, head in zip(row, header.texts, strict=True) if text.strip("-") and text != head]
    for text, head in cells:
        match = headers.match(header.form, head)
        is_under_numbers = match is not None and match.field.kind in ("amount", "count") and text.isalpha()
        is_unit = unit_alone(text) and not (match and match.field in header.form.keys)  # MS may be initials
        if not (is_unit or is_under_numbers or (text[0] in "([" and text[-1] in ")]")):
            return False
    return bool(cells)


def _spread_units(above: Sequence[str], row: Sequence[str], form: Form, headers: Headers) -> list[str | None]:
    """A unit above one column of times also serves those to its right, over which it was merged or centred."""
    units: list[str | None] = []
    unit = None
    for over, text in zip(above, row, strict=True):
        match = headers.match(form, text)
        is_duration = match is not None and match.field.kind in ("time", "hours")
        unit = (unit_alone(over) if over else unit) if is_duration else None
        units.append(unit if match and match.unit is None else None)
    return units


def _form_named(name: str, forms: Sequence[Form]) -> Form | None:
    key = "".join(words_of(name))
    forms = [form for form in forms if re.search(form.title, key)]
    return forms[0] if len(forms) == 1 else None


def _missing(header: HeaderRow) -> list[list[str]]:
    """Each column that is lacking, with those that would do instead."""
    return [[name for name in group if name not in ("ssn", "name")] for group in header.form.lacks(set(header.found))]


def _first_choices(header: HeaderRow) -> str:
    return ", ".join(choices[0] for choices in _missing(header))


def _refuse(grid: Grid, form: Form, closest: HeaderRow | None, fitting: HeaderRow | None, journal: Journal) -> None:
    journal.lost.add(form.name)
    advice = "name a header so, or map yours under reading.columns in study.yaml"
    if fitting and fitting.fits and fitting.form is not form:
        advice += f". The headers fit {fitting.form.name}: if it is that, rename it or say so under reading.sheets"
    if closest is None:
        wanted = _first_choices(HeaderRow(form, (), 0, 0, frozenset()))
        where = f"its first {limits.ROWS_SEARCHED_FOR_HEADER} rows"
        journal.refuse(grid.place, f"found no header row of {form.name} ({wanted}) in {where}; {advice}")
        return
    for column, *others in _missing(closest):
        instead = f", or one of {', '.join(others)}" if others else ""
        message = f"{form.name} needs this column{instead}; {advice}"
        journal.refuse(grid.place, message, grid.first_row + closest.first or None, column)


def _log_recognition(place: Place, form: Form, journal: Journal) -> None:
    message = f"read as {form.name}, going by its headers"
    if form.sums_up:
        journal.warn(place, f"{message}; if it only sums up other sheets, set it to `ignore` under reading.sheets")
    else:
        journal.log(place, message)


def _log_skip(grid: Grid, closest: HeaderRow | None, journal: Journal, *, is_aside: bool) -> None:
    message = "skipped: not a worksheet, going by its name and headers"
    if is_aside or (closest is None and grid.cells_filled.max() < 2):
        journal.log(grid.place, message)
    elif closest is None:
        advice = "if it holds data, give it a header row; if not, set it to `ignore` under reading.sheets"
        journal.warn(grid.place, f"{message}; {advice}")
    else:
        lacking = _first_choices(closest)
        advice = "if it is one, map its headers under reading.columns in study.yaml"
        journal.warn(grid.place, f"skipped: it resembles {closest.form.name} but has no column {lacking}; {advice}")
