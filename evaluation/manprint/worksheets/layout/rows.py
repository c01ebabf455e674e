"""Rows that look like data and are not, such as totals, and cells that stand for the one above."""

from dataclasses import replace

import numpy as np
import pandas as pd

from manprint.worksheets.cells import Cells
from manprint.worksheets.journal import Journal
from manprint.worksheets.layout import forms
from manprint.worksheets.layout.columns import Draft
from manprint.worksheets.values.words import FLAG_SHAPE, NOT_APPLICABLE

_TOTAL = r"(?:grand |sub[- ]?)?totals?|summe|gesamt"
_MEAN = r"average|avg|mean|median|overall"
_STATISTIC = rf"{_TOTAL}|{_MEAN}|sum|count|min|max|sd|std ?dev|t[cp]m"
_LOOSELY_TOTAL = rf"^(?:{_STATISTIC})\b|\b(?:{_TOTAL}|{_MEAN})\W*$"
_FIGURES = r"^[-+\d.,:% ]*$|^#"
_DITTO = r'^(?:"|″|〃|”|ditto)$'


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
    has_gap = _any([~cells.filled for cells in keys], draft)
    is_total = _labelled_totals(draft, keys) & is_used
    report.log(is_total & has_gap, "skipped as totals")
    report.log(is_total & ~has_gap, "skipped as totals, going by the label", "warning" if len(keys) > 1 else "info")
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
    required = [key.name for key in draft.form.keys if key is not forms.PARTICIPANT or draft.form.requires(key)]
    gaps = [~draft.fields[name].cells.filled for name in required if name in draft.fields]
    if (has_gap := _any(gaps, draft)).any():
        is_total |= has_gap & keys[0].matching(_LOOSELY_TOTAL)
        is_total |= has_gap & ~is_scored & _any([cells.matching(_LOOSELY_TOTAL) for cells in keys], draft)
    if (has_no_key := ~_any([cells.filled for cells in keys], draft)).any():
        is_total |= has_no_key & _any([cells.matching(_LOOSELY_TOTAL) for cells in _all_cells(draft)], draft)
    return is_total


def _figures_below_data(draft: Draft, keys: list[Cells]) -> np.ndarray:
    has_key = _any([cells.filled for cells in keys], draft)
    is_below = np.arange(len(has_key)) > (np.flatnonzero(has_key)[-1] if has_key.any() else len(has_key))
    if is_below.sum() != 1:  # several are more likely data whose labels were left blank
        return _any([], draft)
    return is_below & ~_any([~cells.matching(_FIGURES) for cells in _all_cells(draft)], draft)


def filled_down(draft: Draft, *, blanks: bool, journal: Journal) -> Draft:
    """A ditto mark repeats the cell above, and with `blanks` so does a blank that has no meaning of its own."""
    fields = dict(draft.fields)
    for known in (*draft.form.keys, forms.CONDITION):
        if (column := fields.get(known.name)) is None:
            continue
        repeats = column.cells.matching(_DITTO)
        if blanks and (draft.form.requires(known) or known in (forms.CONDITION, forms.EQUIPMENT)):
            repeats = repeats | ~column.cells.filled
        repeats = repeats & (np.cumsum(~repeats) > 0) if repeats.any() else repeats
        if repeats.any():
            above = pd.Series(column.cells.codes).mask(repeats).ffill().to_numpy(np.int32)
            fields[known.name] = replace(column, cells=Cells(above, column.cells.texts).take(slice(None)))
            draft.report(journal, column).log(repeats, "repeated the cell above")
    return replace(draft, fields=fields)


def _all_cells(draft: Draft) -> list[Cells]:
    return [column.cells for column in (*draft.fields.values(), *draft.extras, *draft.private)]


def _any(masks: list[np.ndarray], draft: Draft) -> np.ndarray:
    return np.logical_or.reduce([np.zeros(len(draft.rows), bool), *masks])
