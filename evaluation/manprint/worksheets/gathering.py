"""From a study's files to its worksheets as text, noting every identity on the way."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from manprint.names import find_name
from manprint.worksheets import limits
from manprint.worksheets.cells import LETTER, Grid
from manprint.worksheets.files import read_grids
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.layout.blocks import blocks_of
from manprint.worksheets.layout.columns import RawSheet, raw_sheet_of
from manprint.worksheets.layout.headings import IGNORE, Headers
from manprint.worksheets.layout.recognition import HeaderRow, find_header, recognise, stated_kind
from manprint.worksheets.layout.rows import filled_down, without_totals
from manprint.worksheets.layout.titles import private_values_in
from manprint.worksheets.listing import find_files, place_of
from manprint.worksheets.privacy.masking import Masker
from manprint.worksheets.privacy.people import looks_like_name
from manprint.worksheets.study_file import Setup


@dataclass
class Gathered:
    worksheets: list[RawSheet] = field(default_factory=list)
    rosters: list[RawSheet] = field(default_factory=list)
    """Sheets that are not read, but that name people and may link their SSNs to identifiers."""


def gather(folder: Path, setup: Setup, masker: Masker, journal: Journal) -> Gathered:
    reading = setup.settings.reading
    gatherer = _Gatherer(setup, Headers(setup.forms, reading.columns, setup.usage_units), masker, journal)
    places = []
    for path in find_files(folder, journal):
        places.append(place := place_of(path, folder))
        if stated_kind(place, reading.sheets) == IGNORE:
            journal.log(place, "skipped, as reading.sheets says")
            continue
        grids = read_grids(path, place, reading.encoding, gatherer.headers.is_known, journal)
        places += [grid.place for grid in grids]
        in_use = [grid for grid in grids if grid.cells_filled.any()]
        if grids and not in_use:
            journal.warn(place, "skipped: the file is empty")
        for grid in in_use:
            gatherer.add(grid, alone=len(in_use) == 1)
    _warn_of_unused_settings(setup, places, gatherer.headers, journal)
    return gatherer.gathered


def _warn_of_unused_settings(setup: Setup, places: list[Place], headers: Headers, journal: Journal) -> None:
    """Through a slip in one, a draft would be counted, or a column of names kept."""
    study_file = Place(setup.document.file)
    for pattern, kind in setup.settings.reading.sheets.items():
        if not any(stated_kind(place, {pattern: kind}) for place in places):
            journal.warn(study_file, f"reading.sheets names {pattern!r}, which matches no file or sheet")
    for header in headers.unused.values():
        journal.warn(study_file, f"reading.columns names {header!r}, which heads no column")


@dataclass
class _Gatherer:
    setup: Setup
    headers: Headers
    masker: Masker
    journal: Journal
    gathered: Gathered = field(default_factory=Gathered)

    def add(self, grid: Grid, *, alone: bool) -> None:
        stated = stated_kind(grid.place, self.setup.settings.reading.sheets)
        header = None
        if stated == IGNORE:
            self.journal.log(grid.place, "skipped, as reading.sheets says")
        elif grid.hidden and not stated:
            self.journal.warn(grid.place, "skipped: the sheet is hidden; to have it read, name it under reading.sheets")
        else:
            form = next((form for form in self.setup.forms if find_name(stated or "", [form.name])), None)
            header = recognise(grid, form, alone, self.headers, self.journal)
        if header:
            self.gathered.worksheets += self._raw_sheets(grid, header, self.journal)
        elif roster := find_header(grid, [form for form in self.setup.forms if form.lists_people], self.headers):
            self.gathered.rosters += self._raw_sheets(grid, roster, Journal())
        self._learn_from_titles(grid)

    def _raw_sheets(self, grid: Grid, header: HeaderRow, journal: Journal) -> list[RawSheet]:
        fill_blanks = self.setup.settings.reading.fill_down
        raws = [raw_sheet_of(block, self.headers, journal) for block in blocks_of(grid, header, self.headers, journal)]
        return [filled_down(without_totals(raw, journal), blanks=fill_blanks, journal=journal) for raw in raws]

    def _learn_from_titles(self, grid: Grid) -> None:
        """Such as "Observer: John Smith" above the header, or "Prepared by:" below the data."""
        in_use = np.flatnonzero(grid.cells_filled)
        edge = limits.ROWS_SEARCHED_FOR_HEADER
        near_edge = np.union1d(in_use[:edge], in_use[-edge:])
        has_label = np.any([column.take(near_edge).matching(rf"{LETTER}\)?:") for column in grid.columns], axis=0)
        for position in near_edge[has_label]:
            for kind, value in private_values_in(grid.row(position)):
                if kind != "name" or (looks_like_name(value) and (value.istitle() or value.isupper())):
                    self.masker.learn(kind, [value])
