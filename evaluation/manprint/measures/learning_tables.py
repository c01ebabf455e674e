"""Performance trial by trial, and the test for a trend in it, as tables."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from scipy import special

from manprint.measures.conduct import OPERATORS, ORDER, TRIAL_SHEETS, TrialSheet, numbers, whole_times
from manprint.measures.intervals import MeasureEstimate, estimate_columns, probability_interval, time_interval
from manprint.measures.learning import trends
from manprint.measures.observations import Observations, with_stopped_completed
from manprint.tables import Tables
from manprint.tables.measures import LEARNING_CURVES, LEARNING_TRENDS
from manprint.vocabulary import WHOLE_TEST

_MOST_TRIALS_SHOWN = 50


def learning_tables(observations: Observations) -> Tables:
    sheets = [sheet for sheet in TRIAL_SHEETS if ORDER in observations.tables[sheet.name]]
    return {
        LEARNING_CURVES.name: LEARNING_CURVES.frame(row for sheet in sheets for row in _curves(observations, sheet)),
        LEARNING_TRENDS.name: LEARNING_TRENDS.frame(row for sheet in sheets for row in _trends(observations, sheet)),
    }


def _place(sheet: TrialSheet, key: tuple[str, str]) -> dict[str, str]:
    return (
        {"condition": key[0], "item": key[1]}
        if sheet is OPERATORS
        else {"condition": WHOLE_TEST, "item": sheet.label(key)}
    )


def _curves(observations: Observations, sheet: TrialSheet) -> Iterator[dict[str, Any]]:
    parts = observations.tables[sheet.name], observations.practice.get(sheet.name)
    rows = pd.concat([part.assign(_is_practice=bool(at)) for at, part in enumerate(parts) if part is not None])
    rows = with_stopped_completed(rows, sheet.keys)
    rows = rows[[*sheet.keys, "participant", ORDER, "_is_practice"]].assign(
        p_success=numbers(rows, sheet.outcome), time_s=whole_times(rows), trials=1
    )
    figures = {"p_success": "mean", "time_s": "mean", "trials": "sum", "_is_practice": "any"}
    points = [*sheet.keys, ORDER]
    soldiers = rows[rows[ORDER] <= _MOST_TRIALS_SHOWN].groupby([*points, "participant"], as_index=False).agg(figures)
    for (*key, trial), own in soldiers.groupby(points):
        rate, time = observations.success_rate(own, ""), observations.mean(own, "time_s", "")
        estimates = {"p_success": MeasureEstimate.of(rate, probability_interval)} if rate else {}
        estimates |= {"mean_time_s": MeasureEstimate.of(time, time_interval)} if time else {}
        yield (
            _place(sheet, (key[0], key[1]))
            | {"trial": int(trial), "participants": len(own), "is_practice": own["_is_practice"].any()}
            | estimate_columns(estimates, {"p_success": "", "mean_time_s": "time_"}, observations.settings.confidence)
        )


def _trends(observations: Observations, sheet: TrialSheet) -> Iterator[dict[str, Any]]:
    normal = special.ndtri((1 + observations.settings.confidence) / 2)
    for each in trends(observations.tables[sheet.name], sheet):
        measure, shown = ("p_success", float) if each.quantity == "rate" else ("mean_time_s", math.expm1)
        change, low, high = (shown(each.change + step * each.error) for step in (0, -normal, normal))
        figures = {"change": change, "ci_low": low, "ci_high": high, "p_value": each.p_value, "is_shown": each.is_shown}
        yield _place(sheet, each.key) | {"measure": measure} | figures
