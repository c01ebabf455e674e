"""Rows that look like data and are not, such as totals, and cells that stand for the one above."""

from dataclasses import replace

import numpy as np
import pandas as pd

from manprint.worksheets.cells import Cells
from manprint.worksheets.journal import Journal
from manprint.worksheets.layout import forms
from manprint.worksheets.layout.columns import Column, Draft
from manprint.worksheets.values.words import FLAG_SHAPE, NOT_APPLICABLE

_TOTAL = r"(?:grand |sub[- ]?)?totals?|summe|gesamt"
_MEAN = r"average|avg|mean|median|overall"
_STATISTIC = rf"{_TOTAL}|{_MEAN}|sum|count|min|max|sd|std ?dev|t[cp]m"
_LOOSELY_TOTAL = rf"^(?:{_STATISTIC})\b|\b(?:{_TOTAL}|{_MEAN})\W*$"
_FIGURES = r"^[-+\d.,:% ]*$|^#"
_PLAINLY_TOTAL = rf"^(?:\S+ )?(?:{_TOTAL}|{_MEAN}|sum|t[cp]m)\W*$"
_OF_ALL_TASKS = rf"^(?:(?:{_TOTAL}|{_MEAN})(?:\W+(?:of|for|over|across|all|the|tasks))*|all tasks)\W*$"
_DITTO = r"""^(?:-? ?(?:["″〃“”„]|''|’’) ?-?|""|ditto|do\.|(?:same )?as above)$"""


def without_totals(draft: Draft, journal: Journal) -> Draft:
    people = [column.cells for column in draft.private if column.private in ("name", "ssn")]
    keys = [draft.fields[name].cells for name in draft.form.key_names if name in draft.fields]
    keys += [] if "participant" in draft.fields else people
    is_used = np.zeros(len(draft.rows), bool)
    for cells in (*keys, *people, *(column.cells for column in draft.fields.values())):
        if not is_used.all():
            is_used |= ~cells.matching(NOT_APPLICABLE)
    report = draft.report(journal)
    report.log(~is_used, "skipped: no column of the worksheet is filled")
    if not keys:
        return draft.take(is_used)
    is_total = _labelled_totals(draft, keys) & is_used
    is_certain = _certain_totals(draft, keys) if is_total.any() else is_total
    report.log(is_total & is_certain, "skipped as totals")
    report.warn(is_total & ~is_certain, "skipped as totals, going by the label")
    is_unlabelled = _figures_below_data(draft, keys) & is_used & ~is_total
    report.warn(is_unlabelled, "skipped: figures below the data with no label were taken for totals")
    return draft.take(is_used & ~is_total & ~is_unlabelled)


def _labelled_totals(draft: Draft, keys: list[Cells]) -> np.ndarray:
    """A task may be called "Total check" and a participant "SD", so such labels count only where no trial is."""
    is_total = _any([cells.matching(rf"^(?:{_TOTAL})\W*$") for cells in keys], draft)
    flags = [column.cells for name, column in draft.fields.items() if name in ("success", "operates")]
    is_scored = _any([cells.matching(FLAG_SHAPE) for cells in flags], draft)
    if "participant" in draft.fields or len(keys) == 1:
        is_total |= keys[0].matching(rf"^(?:{_MEAN})\W*$")
    if "participant" in draft.fields:
        is_total |= keys[0].matching(rf"^(?:{_STATISTIC})[ :=.]*$|^(?:{_TOTAL}) |\btotal$") & ~is_scored
    if draft.form is forms.OPERATOR_SUMMARY:
        sums_up_tasks = draft.fields["task"].cells.matching(_OF_ALL_TASKS)
        is_total |= sums_up_tasks & ~sums_up_tasks.all()
    required = [key.name for key in draft.form.keys if key is not forms.PARTICIPANT or draft.form.requires(key)]
    gaps = [~draft.fields[name].cells.filled for name in required if name in draft.fields]
    if (has_gap := _any(gaps, draft)).any():
        is_total |= has_gap & keys[0].matching(_LOOSELY_TOTAL)
        is_total |= has_gap & ~is_scored & _any([cells.matching(_LOOSELY_TOTAL) for cells in keys], draft)
    if (has_no_key := ~_any([cells.filled for cells in keys], draft)).any():
        is_total |= has_no_key & _any([cells.matching(_LOOSELY_TOTAL) for cells in _all_cells(draft)], draft)
    return is_total


def _certain_totals(draft: Draft, keys: list[Cells]) -> np.ndarray:
    """The label says no more than "Total", unlike "Min voltage" or "SD", and the row could not be a whole one."""
    has_gap = _any([~cells.filled for cells in keys], draft)
    return (has_gap | (len(keys) == 1)) & _any([cells.matching(_PLAINLY_TOTAL) for cells in _all_cells(draft)], draft)


def _figures_below_data(draft: Draft, keys: list[Cells]) -> np.ndarray:
    has_key = _any([cells.filled for cells in keys], draft)
    is_below = np.arange(len(has_key)) > (np.flatnonzero(has_key)[-1] if has_key.any() else len(has_key))
    if is_below.sum() != 1:  # several are more likely data whose labels were left blank
        return _any([], draft)
    return is_below & ~_any([~cells.matching(_FIGURES) for cells in _all_cells(draft)], draft)


def filled_down(draft: Draft, *, blanks: bool, journal: Journal) -> Draft:
    """A ditto mark repeats the cell above, and with `blanks` so does a blank that has no meaning of its own."""
    never_blank = [
        forms.CONDITION,
        *(key for key in draft.form.keys if draft.form.requires(key) or key is forms.EQUIPMENT),
    ]

    def filled(column: Column) -> Column:
        known = column.match and column.match.field
        if known and known.kind != "label":
            return column
        repeats = column.cells.matching(_DITTO)
        report = draft.report(journal, column)
        if known:
            report.refuse(repeats & (report.rows == report.rows[:1]), "there is no row above for this to repeat")
        if blanks and known in never_blank:
            repeats = repeats | ~column.cells.filled
        repeats = repeats & (np.cumsum(~repeats) > 0) if repeats.any() else repeats
        if not repeats.any():
            return column
        report.log(repeats, "repeated the cell above")
        above = pd.Series(column.cells.codes).mask(repeats).ffill().to_numpy(np.int32)
        return replace(column, cells=Cells(above, column.cells.texts).take(slice(None)))

    fields = {name: filled(column) for name, column in draft.fields.items()}
    return replace(draft, fields=fields, extras=[filled(column) for column in draft.extras])


def _all_cells(draft: Draft) -> list[Cells]:
    return [column.cells for column in (*draft.fields.values(), *draft.extras, *draft.private)]


def _any(masks: list[np.ndarray], draft: Draft) -> np.ndarray:
    return np.logical_or.reduce([np.zeros(len(draft.rows), bool), *masks])
