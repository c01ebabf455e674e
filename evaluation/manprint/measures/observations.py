"""From rows of worksheets to each soldier's own figures, and from those to means over soldiers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from manprint.measures.measured import Measured
from manprint.study.record import Study
from manprint.study.settings import StudySettings
from manprint.tables import Tables

ASSUMED_SOLDIER_CORRELATION = 0.2
"""How alike one soldier's trials are taken to be where the data cannot say. It suits a soldier SD of 0.9 logits."""


@dataclass(frozen=True)
class Observations:
    """The rows that a figure is computed from. For a subgroup, `replace` the tables and keep the participants."""

    settings: StudySettings
    tables: Tables = field(repr=False)
    participants: pd.Index = field(repr=False)
    """Everybody in the study, in the order of every figure's influences."""

    @classmethod
    def of(cls, study: Study, data_set: str | None = None) -> "Observations":
        """The test itself, or one of its side data sets."""
        people = {name for frame in study.tables.values() if "participant" in frame for name in _people(frame)}
        tables = {name: _rows_of(frame, data_set) for name, frame in study.tables.items()}
        return cls(study.settings, tables, pd.Index(sorted(people), dtype="str"))

    def mean(self, rows: pd.DataFrame, column: str, label: str) -> Measured | None:
        """The mean over soldiers of a column with one row per participant; None if nobody has a value."""
        values = _numbers(rows, column)
        known = ~np.isnan(values)
        values, count = values[known], int(known.sum())
        if not count:
            return None
        mean = float(np.clip(values.mean(), values.min(), values.max()))
        if count == 1:
            # As if exponential: the SD equals the mean.
            return Measured(mean, independent={object(): mean}, lone=(label,))
        influences = self.spread(
            rows["participant"].to_numpy()[known], (values - mean) / math.sqrt(count * (count - 1))
        )
        return Measured(mean, influences, count - 1)

    def success_rate(self, rows: pd.DataFrame, label: str) -> Measured | None:
        """The mean over soldiers of `p_success`, with what `trials` says about chance."""
        rate = self.mean(rows, "p_success", label)
        if rate is None:
            return None
        trials = _numbers(rows, "trials")[~np.isnan(_numbers(rows, "p_success"))]
        counted, trials = not np.isnan(trials).any(), np.nan_to_num(trials, nan=1.0)
        pooled = len(trials) ** 2 / float((1 / trials).sum())
        rate = replace(rate, trials=effective_trials(pooled, len(trials)), counted=counted)
        if rate.lone:
            eased = (rate.value * rate.trials + 0.5) / (rate.trials + 1)
            return replace(rate, independent={object(): math.sqrt(eased * (1 - eased) / rate.trials)})
        if counted or rate.soldier_variance < 1e-20:
            return replace(rate, binomial={object(): math.sqrt(rate.value * (1 - rate.value) / pooled)})
        return rate

    def spread(self, participants: Sequence[str] | np.ndarray, influences: np.ndarray) -> np.ndarray:
        """Some participants' influences, laid out over everybody."""
        laid_out = np.zeros(len(self.participants))
        laid_out[[self._places[name] for name in participants]] = influences
        return laid_out

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.participants.tolist())}


def effective_trials(pooled: float, soldiers: int) -> float:
    """What this many trials by this many soldiers are worth as independent trials."""
    return pooled / (1 + (max(pooled / soldiers, 1) - 1) * ASSUMED_SOLDIER_CORRELATION)


def summary_figure(rows: pd.DataFrame, column: str, label: str) -> Measured | None:
    """A figure from rows that sum up all participants. Several rows are pooled by their trials."""
    values = _numbers(rows, column)
    known = ~np.isnan(values)
    if not known.any():
        return None
    return Measured(
        float(np.average(values[known], weights=np.fmax(_numbers(rows, "trials"), 1)[known])), summaries=(label,)
    )


def soldier_figures(
    trials: pd.DataFrame, summaries: pd.DataFrame, keys: Sequence[str], outcome: str, times: Sequence[str]
) -> pd.DataFrame:
    """One row per participant and `keys`: trials, successes, p_success and the mean of each time.

    A soldier's trial sheets and summary rows are pooled by their numbers of trials.
    """
    keys, own = ["participant", *keys], summaries[summaries["participant"].notna().to_numpy()]
    labels = pd.concat([trials[keys], own[keys]], ignore_index=True) if len(own) else trials[keys]
    groups, firsts = _groups(labels)
    outcomes, stated_trials = _numbers(trials, outcome), _numbers(own, "trials")
    weights = np.concatenate([np.ones(len(trials)), np.nan_to_num(stated_trials, nan=1.0)])

    def summed(values: np.ndarray) -> np.ndarray:
        return np.bincount(groups, np.nan_to_num(values), len(firsts))

    def mean(of_trials: np.ndarray, column: str) -> np.ndarray:
        values = np.concatenate([of_trials, _numbers(own, column)])
        with np.errstate(invalid="ignore"):
            return summed(values * weights) / summed(~np.isnan(values) * weights)

    def count(of_trials: np.ndarray, column: str) -> np.ndarray:
        values = np.concatenate([of_trials, _numbers(own, column)])
        return np.where(summed(~np.isnan(values) * 1.0) > 0, summed(values), np.nan)

    figures = {key: labels[key].array.take(firsts) for key in keys}
    figures |= {column: mean(_numbers(trials, column), column) for column in times}
    figures |= {"p_success": mean(outcomes, "p_success")}
    # Beside trials with an outcome, those with a time alone say nothing of success and are not counted.
    uncounted = np.isnan(outcomes) & ~np.isnan(figures["p_success"])[groups[: len(trials)]]
    figures |= {"trials": count(np.where(uncounted, np.nan, 1), "trials"), "successes": count(outcomes, "successes")}
    return pd.DataFrame(figures)


def _groups(labels: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each row's group in order of appearance, and each group's first row. Far quicker than groupby on small sheets."""
    groups = np.zeros(len(labels), dtype=np.int64)
    for _, column in labels.items():
        codes, names = column.array.factorize()
        groups = pd.factorize(groups * (len(names) + 1) + codes)[0]
    return groups, np.flatnonzero(np.diff(np.maximum.accumulate(groups), prepend=-1))


def _numbers(rows: pd.DataFrame, column: str) -> np.ndarray:
    return rows[column].to_numpy(float, na_value=np.nan) if column in rows else np.full(len(rows), np.nan)


def _people(frame: pd.DataFrame) -> pd.Series:
    return pd.Series(frame["participant"].unique()).dropna()


def _rows_of(frame: pd.DataFrame, data_set: str | None) -> pd.DataFrame:
    if "data_set" not in frame:
        return frame
    wanted = frame["data_set"].isna() if data_set is None else frame["data_set"] == data_set
    return frame if wanted.all() else frame[wanted]
