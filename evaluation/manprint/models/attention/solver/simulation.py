"""Runs the compiled attention model."""

from dataclasses import dataclass

import numpy as np

from manprint.errors import SettingError
from manprint.models.attention.engine import records
from manprint.models.attention.engine.periods import simulate
from manprint.models.attention.planning import MOST_IN_A_PERIOD
from manprint.models.replication.tally import Output

_MOST_IN_MIND = 200
_MOST_DELAYS = 200_000


@dataclass(frozen=True)
class AttentionSimulation:
    """The last axis of an output about requests is the person, and then each kind of request."""

    plan: records.Plan
    kinds: int
    seed: int

    def run(self, indices: np.ndarray, rows: np.ndarray | None = None) -> records.Statistics:
        plan, count = self.plan, len(indices)
        mind = records.Mind(
            np.zeros(1, records.COUNTS),
            np.zeros(_MOST_IN_MIND, records.THOUGHT),
            np.empty(MOST_IN_A_PERIOD, records.REQUEST),
            np.zeros(plan.cues.shape[1], records.CUE_STATE),
            np.zeros(plan.contexts.shape[1], records.CONTEXT_STATE),
        )
        statistics = records.Statistics(
            np.zeros((count, self.kinds, len(records.FATES))),
            np.zeros((count, self.kinds)),
            np.zeros((count, plan.contexts.shape[1]), records.CONTEXT_TALLY),
            np.zeros((count, 1)),
            np.empty(_MOST_DELAYS, records.DELAY),
            np.empty(MOST_IN_A_PERIOD, records.ACTION),
        )
        rows = np.zeros(count, np.int64) if rows is None else rows.astype(np.int64)
        finished = simulate(plan, mind, statistics, self.seed, indices.astype(np.int64), rows)
        counts = mind.counts[0]
        if not finished:
            raise self._overflow(statistics.actions[: counts["actions"]])
        return statistics._replace(
            delays=statistics.delays[: counts["delays"]], actions=statistics.actions[: counts["actions"]]
        )

    @staticmethod
    def _overflow(actions: np.ndarray) -> SettingError:
        if len(actions) < MOST_IN_A_PERIOD:
            return SettingError(f"one period holds more than {MOST_IN_A_PERIOD:,} requests; times are hours", "cues")
        message = f"one period holds more than {MOST_IN_A_PERIOD:,} actions, most of them this one; is it in a loop?"
        return SettingError(message, "contexts", int(np.bincount(actions["context"]).argmax()))

    def __call__(self, indices: np.ndarray, rows: np.ndarray) -> dict[str, Output]:
        statistics = self.run(indices, rows)
        fates, delays = (
            np.concatenate([each.sum(axis=1, keepdims=True), each], axis=1)
            for each in (statistics.fates, statistics.delay_hours)
        )
        raised, done = fates.sum(axis=2), fates[..., records.DONE].sum(axis=2)
        shares = {name: (fates[..., fate], raised) for name, fate in records.FATES.items()}
        shares["error_rate"] = fates[..., records.WRONG], done
        return {
            "request_delay": Output(delays, done, percentiles=True),
            **{name: Output(*terms, percentiles=True, highest=1, counts_events=True) for name, terms in shares.items()},
            "requests": Output(raised, percentiles=True),
            "busy": Output(statistics.busy_hours / self.plan.settings["duration"][rows], percentiles=True, highest=1),
            **{name: Output(statistics.contexts[name]) for name in records.CONTEXT_TALLY.names or ()},
        }
