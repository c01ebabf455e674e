"""The seeded batch runner that every simulation shares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from manprint.models.kind import SolverContext
from manprint.models.replication.tally import Estimate, Output, Tally

Simulation = Callable[[np.ndarray, np.ndarray], Mapping[str, Output]]
"""Called with consecutive replication indices and, for each, its row of the draws.

It must be picklable and safe to call from several threads. A replication's random numbers must depend on the seed and
its index alone.
"""


@dataclass(frozen=True)
class Batch:
    estimates: dict[str, Estimate]
    replications: int


def run_batch(
    simulation: Simulation,
    replications: int,
    solver_context: SolverContext,
    *,
    chunk: int,
    precise_enough: Callable[[Batch], bool] | None = None,
) -> Batch:
    """Runs the replications at the estimates and, if the model has fitted parameters, again under their draws.

    The first pass gives the value and the percentiles; the change from it under each draw gives the interval. Chunks
    are merged in order, so `chunk` may depend on the model but never on the machine. With `precise_enough`,
    `replications` is the most to run, and the run ends after the first chunk at which it holds.
    """
    draws = min(solver_context.draws.size - 1, max(replications // solver_context.fewest_per_draw, 1))
    fewest = draws * solver_context.fewest_per_draw
    chunks = (range(start, min(start + chunk, replications)) for start in range(0, replications, chunk))
    totals: dict[str, Tally] = {}
    done = 0
    for tallies in solver_context.execution.map(
        _ChunkRunner(simulation, draws, solver_context.kept_replications), chunks
    ):
        for name, tally in tallies.items():
            if totals.setdefault(name, tally) is not tally:
                totals[name].merge(tally)
        done = min(done + chunk, replications)
        solver_context.execution.progress("replications", done, replications)
        if precise_enough and done >= fewest and precise_enough(_batch(totals, done, solver_context)):
            break
    return _batch(totals, done, solver_context)


def _batch(totals: dict[str, Tally], done: int, solver_context: SolverContext) -> Batch:
    return Batch({name: tally.estimate(solver_context.confidence) for name, tally in totals.items()}, done)


@dataclass(frozen=True)
class _ChunkRunner:
    simulation: Simulation
    draws: int
    kept: int

    def __call__(self, chunk: range) -> dict[str, Tally]:
        indices = np.arange(chunk.start, chunk.stop)
        rows = np.zeros_like(indices)
        base, drawn = self.simulation(indices, rows), {}
        if self.draws:
            rows = 1 + indices % self.draws
            drawn = dict(self.simulation(indices, rows))
        kept = range(chunk.start, self.kept)
        return {name: Tally(output, drawn.get(name), rows, kept) for name, output in base.items()}
