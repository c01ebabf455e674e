"""From rows of worksheets to each soldier's own figures, and from those to means over soldiers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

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
        values = rows[column].to_numpy(float, na_value=np.nan)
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
        trials = rows["trials"].to_numpy(float, na_value=np.nan)[rows["p_success"].notna().to_numpy()]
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
        laid_out[self.participants.get_indexer(participants)] = influences
        return laid_out


def effective_trials(pooled: float, soldiers: int) -> float:
    """What this many trials by this many soldiers are worth as independent trials."""
    return pooled / (1 + (max(pooled / soldiers, 1) - 1) * ASSUMED_SOLDIER_CORRELATION)


def summary_figure(rows: pd.DataFrame, column: str, label: str) -> Measured | None:
    """A figure from rows that sum up all participants. Several rows are pooled by their trials."""
    known = rows[rows[column].notna()]
    if known.empty:
        return None
    weights = known["trials"].to_numpy(float, na_value=1.0)
    return Measured(float(np.average(known[column], weights=np.maximum(weights, 1))), summaries=(label,))


def soldier_figures(
    trials: pd.DataFrame, summaries: pd.DataFrame, keys: Sequence[str], outcome: str, times: Sequence[str]
) -> pd.DataFrame:
    """One row per participant and `keys`: trials, successes, p_success and the mean of each time.

    A soldier's trial sheets and summary rows are pooled by their numbers of trials.
    """
    keys, means = ["participant", *keys], ["p_success", *times]
    timed = [column for column in times if column in trials]
    groups = trials[[*keys, *timed]].assign(p_success=trials[outcome].to_numpy(float)).groupby(keys, sort=False)
    weights = groups.count().reindex(columns=means, fill_value=0)
    sums = groups.sum().reindex(columns=means, fill_value=0.0)
    counts = pd.DataFrame({"trials": weights["p_success"], "successes": sums["p_success"]}, dtype=float)
    own = summaries[summaries["participant"].notna()].set_index(keys)
    if len(own):
        own_weights = own[means].notna().mul(own["trials"].astype(float).fillna(1.0), axis=0)
        weights = _pooled(weights, own_weights, keys)
        sums = _pooled(sums, own[means].fillna(0.0) * own_weights, keys)
        counts = _pooled(counts, own[["trials", "successes"]].astype(float), keys)
    figures = (sums / weights.where(weights > 0)).assign(trials=counts["trials"], successes=counts["successes"])
    return figures.reset_index()


def _pooled(first: pd.DataFrame, second: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    both = pd.concat([first.reset_index(), second.reset_index()])
    return both.groupby(keys, sort=False, dropna=False).sum(min_count=1)


def _people(frame: pd.DataFrame) -> pd.Series:
    return pd.Series(frame["participant"].unique()).dropna()


def _rows_of(frame: pd.DataFrame, data_set: str | None) -> pd.DataFrame:
    if "data_set" not in frame:
        return frame
    wanted = frame["data_set"].isna() if data_set is None else frame["data_set"] == data_set
    return frame if wanted.all() else frame[wanted]
