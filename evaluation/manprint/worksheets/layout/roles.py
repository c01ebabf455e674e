"""Gives each column its part: a field of the form, an identity, or a column of the user's own."""

import difflib
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from manprint.names import name_key
from manprint.vocabulary import REPAIR_STEPS
from manprint.worksheets import doubt
from manprint.worksheets.cells import LETTER, Cells
from manprint.worksheets.journal import Journal
from manprint.worksheets.layout import fields
from manprint.worksheets.layout.fields import Match
from manprint.worksheets.layout.headings import LONGEST_HEADER, Headers, heading_of
from manprint.worksheets.layout.raw import RawSheet, SheetColumn
from manprint.worksheets.layout.rows import has_value

# Taking a misspelling of one of these for the user's own column would change results without a word.
_WEIGHTY = {
    *("participant", "condition", "time", "data_set", "equipment", "failure_mode", *REPAIR_STEPS),
    *("successes", "p_success", "per_hours", "per_usage", "afqt", "training_hours", "mental_category"),
}
_LIKENESS = 0.8


def assign_roles(
    columns: list[SheetColumn], labels: dict[str, str], raw: RawSheet, headers: Headers, journal: Journal
) -> None:
    """Fills `raw`. `labels` are the values that titles give to whole columns."""
    for column in sorted(columns, key=lambda column: column.match.rank if column.match else 0):
        _assign(column, raw, journal)
    _settle_success(raw, journal)
    _settle_stamps(raw, headers, journal)
    _settle_whole_time(raw, journal)
    order = {column.header: index for index, column in enumerate(columns)}
    raw.extras.sort(key=lambda extra: order[extra.header])
    _add_labels(labels, raw, journal)
    _take_crews_for_participants(raw, journal)
    _refuse_misspellings(raw, headers, journal)


def _assign(column: SheetColumn, raw: RawSheet, journal: Journal) -> None:
    """Columns come best match first."""
    if column.match is None:
        (raw.private if column.private else raw.extras).append(column)
        return
    known = column.match.field
    if (taken := raw.fields.setdefault(known.name, column)) is column:
        return
    if question := doubt.between_columns(taken, column):
        journal.refuse(raw.place, question.raised(journal, raw.place), raw.header_row, column.header)
        journal.lost.add(raw.form.name)
    if known is fields.PARTICIPANT and _names_people(column.cells, taken.cells):
        raw.private.append(replace(column, match=None, private="name"))
        return
    is_settled = question or _is_told(taken) or known.kind == "note" or not column.cells.filled.any()
    if not is_settled and not doubt.say_the_same(taken, column):
        journal.warn(raw.place, f"took {taken.header!r} for {known.name}, not {column.header!r}; see reading.columns")
    raw.extras.append(column.as_text())


def _is_told(column: SheetColumn) -> bool:
    return column.match is not None and column.match.is_told


def _set_aside(raw: RawSheet, *names: str) -> None:
    raw.extras.extend(raw.fields.pop(name).as_text() for name in names if name in raw.fields)


def _settle_stamps(raw: RawSheet, headers: Headers, journal: Journal) -> None:
    """Unless study.yaml names them, they count only as a pair that holds moments, on a sheet with no other time."""
    names = [stamp.name for stamp in fields.STAMPS]
    if not (stamps := [raw.fields[name] for name in names if name in raw.fields]):
        return
    time = raw.fields.get("time")

    def is_named(column: SheetColumn) -> bool:
        """A wide pattern that only happens to leave `start` or `time` of a header has not chosen it."""
        is_chosen = headers.target(column.header) or column.header in headers.recipe.patterns.values()
        return _is_told(column) and bool(is_chosen or not column.stacked_from)

    if not any(map(is_named, stamps)):
        has_time = time and time.cells.filled.any() and (time.stacked_from or not stamps[0].stacked_from)
        are_moments = _are_moments([column.cells for column in stamps]) or all(map(_holds_offsets, stamps))
        if len(stamps) == 1 or not are_moments or raw.form.sums_up or has_time:
            _set_aside(raw, *names)
            return
    elif len(stamps) == 1 or (time and is_named(time)):
        message = "a time comes either from `time`, or from both `started` and `finished`; mend the mapping"
        journal.refuse(raw.place, message, raw.header_row, stamps[0].header)
        _set_aside(raw, *names)
        return
    _set_aside(raw, "time")


def _are_moments(columns: list[Cells]) -> bool:
    has_times = any(cells.any_match(r"\d:\d|\d[ _]\d{4}$|^\d{6}[a-z] ?[a-z]") for cells in columns)
    return has_times and all(cells.any_match(r"\d[-:/._ ]\w|^\d{6}[a-z]") for cells in columns)


def _holds_offsets(column: SheetColumn) -> bool:
    """Seconds since the session began, and not Finished as 1 or 0."""
    is_named = column.match is not None and (column.match.is_sure or column.match.unit is not None)
    return is_named and doubt.holds_only(column.cells, r"^[\d.,]+$") and not doubt.holds_only(column.cells, "^[01]$")


def _settle_whole_time(raw: RawSheet, journal: Journal) -> None:
    """Beside the steps of a repair, its whole time serves only the rows that have none."""
    steps = {name: raw.fields[name] for name in REPAIR_STEPS if name in raw.fields}
    whole = {name: raw.fields[name] for name in ("time", "started", "finished") if name in raw.fields}
    if not steps or not whole or raw.form.sums_up:
        return
    if any(map(_is_told, whole.values())) and not any(map(_is_told, steps.values())) and len(steps) == 1:
        _set_aside(raw, *steps)  # more likely a word that resembles a step
        return
    has_steps = np.logical_or.reduce([has_value(column.cells) for column in steps.values()])
    time = whole.get("time")
    is_time_of_day = time and not _is_told(time) and doubt.holds_only(time.cells, doubt.TIME_OF_DAY)
    if time and not is_time_of_day:
        message = "the repair is timed by its steps, and this is not counted"
        raw.report(journal, time).log(
            has_value(time.cells) & has_steps, message, "warning" if _is_told(time) else "info"
        )
    if is_time_of_day or not any((has_value(column.cells) & ~has_steps).any() for column in whole.values()):
        _set_aside(raw, *whole)
        return
    for name, column in whole.items():
        cells = Cells.of(pc.if_else(has_steps, "", column.cells.texts.take(column.cells.codes)))
        raw.fields[name] = replace(column, cells=cells)


def _take_crews_for_participants(raw: RawSheet, journal: Journal) -> None:
    has_person = "participant" in raw.fields or any(column.private in ("name", "ssn") for column in raw.private)
    if "crew" in raw.fields and not has_person and raw.form.requires(fields.PARTICIPANT):
        raw.fields["participant"] = replace(raw.fields["crew"], match=Match(fields.PARTICIPANT, 0))
        journal.log(raw.place, "no column names a participant, so each crew counts as one")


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
        blank = SheetColumn(known.name, Cells.repeating("", len(cells)), Match(known, 0), origin="title")
        own = raw.fields.get(known.name) or blank
        if known is fields.SSN:
            raw.private.append(SheetColumn(known.name, cells, private="ssn"))
        elif set(map(name_key, own.cells.texts.to_pylist())) <= {"", name_key(labels[known.name])}:
            raw.fields[known.name] = replace(own, cells=cells)
            raw.report(journal).log(~own.cells.filled, f"took the {known.name} from the title above")


def _refuse_misspellings(raw: RawSheet, headers: Headers, journal: Journal) -> None:
    absent = {known.name for known in raw.form.fields if known.name in _WEIGHTY} - set(raw.fields)
    absent -= {"time"} if raw.form.outcome and not raw.fields.keys().isdisjoint(REPAIR_STEPS) else set()
    by_key = {name.replace("_", ""): name for name in sorted(absent)}
    for column in raw.extras:
        if headers.directive(column.header) or headers.is_known(column.header):
            continue
        key = heading_of(column.header[:LONGEST_HEADER]).without_unit_word().key.removesuffix("time") or "time"
        near = difflib.get_close_matches(key, by_key, n=1, cutoff=_LIKENESS)
        near = near or [known for known in by_key if sorted(known) == sorted(key)]
        if near and column.cells.filled.any():
            name = by_key[near[0]]
            question = doubt.about_column(column.header, name, f"did you mean {name!r}? The header is nearly that")
            message = question.raised(journal, raw.place)
            journal.refuse(raw.place, message, raw.header_row, column.header)
