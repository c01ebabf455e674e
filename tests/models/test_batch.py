from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

from manprint.fits.parameters import FittedParameters, Parameter
from manprint.models.kind import SolverContext
from manprint.models.replication.batch import run_batch
from manprint.models.replication.draws import Draws
from manprint.models.replication.execution import Execution
from manprint.models.replication.tally import Output

NOISE = np.random.default_rng(1).standard_normal((2, 40_000))
LEVEL = Parameter("level", "level", 10.0, "t", scale="identity", degrees_of_freedom=1e6, loadings=((0, 0.5),))


@dataclass
class Noisy:
    """Level plus noise of SD 2. Unpaired, a draw also changes the noise, as it does in an event simulation."""

    level: np.ndarray
    paired: bool = True

    def __call__(self, indices, rows):
        noise = NOISE[0 if self.paired else np.sign(rows), indices]
        return {"x": Output(self.level[rows] + 2 * noise, percentiles=True, lowest=-np.inf)}


def figures(estimate):
    return tuple(float(getattr(estimate, name)) for name in ("value", "ci_low", "ci_high", "p05", "p95"))


def test_mean_interval_and_percentiles_match_numpy():
    values = 10 + 2 * NOISE[0]
    estimate = run_batch(Noisy(np.array([10.0])), 40_000, SolverContext(), chunk=700).estimates["x"]
    low, high = stats.t.interval(0.9, 39_999, values.mean(), stats.sem(values))
    assert figures(estimate)[:3] == pytest.approx((values.mean(), low, high))
    assert [np.mean(values <= end) for end in figures(estimate)[3:]] == pytest.approx([0.05, 0.95], abs=0.001)


@pytest.mark.parametrize("paired", [True, False])
def test_interval_holds_parameter_uncertainty_and_percentiles_do_not(paired):
    draws = Draws(FittedParameters((LEVEL,)), count=1000)
    batch = run_batch(Noisy(draws.mean("level"), paired), 20_000, SolverContext(draws), chunk=512)
    _, low, high, p05, p95 = figures(batch.estimates["x"])
    assert (high - low) / 2 == pytest.approx(1.645 * 0.5, rel=0.12)
    assert (p95 - p05) / 2 == pytest.approx(1.645 * 2, rel=0.03)


def test_results_are_identical_for_any_number_of_threads():
    draws = Draws(FittedParameters((LEVEL,)), count=50)
    results = {
        figures(
            run_batch(
                Noisy(draws.mean("level")), 9000, SolverContext(draws, execution=Execution(threads)), chunk=100
            ).estimates["x"]
        )
        for threads in (1, 2, 5)
    }
    assert len(results) == 1


def test_ratio_and_its_error_match_the_delta_method():
    top, bottom = 5 + NOISE[0, :500], 3 + 0.5 * NOISE[1, :500]
    batch = run_batch(
        lambda indices, rows: {"x": Output(top[indices], bottom[indices])}, 500, SolverContext(), chunk=64
    )
    ratio = top.sum() / bottom.sum()
    assert batch.estimates["x"].value == pytest.approx(ratio)
    assert batch.estimates["x"].standard_error == pytest.approx(stats.sem(top - ratio * bottom) / bottom.mean())


def test_no_events_still_have_a_bound():
    def never(indices, rows):
        return {"x": Output(np.zeros(len(indices)), highest=1, counts_events=True)}

    estimate = run_batch(never, 100, SolverContext(), chunk=30).estimates["x"]
    assert estimate.ci_high == pytest.approx(stats.binomtest(0, 100).proportion_ci(0.9).high)


def test_run_to_a_precision_stops_early():
    def precise(batch):
        return batch.estimates["x"].standard_error < 0.05

    batch = run_batch(Noisy(np.array([10.0])), 40_000, SolverContext(), chunk=100, precise_enough=precise)
    assert 1400 <= batch.replications <= 1800  # (2 / 0.05) squared is 1600


@pytest.mark.parametrize("chunk", [1, 7, 50, 333])
def test_the_size_of_the_chunks_changes_no_interval(chunk):
    draws = Draws(FittedParameters((LEVEL,)), count=60)
    noisy, context = Noisy(draws.mean("level"), paired=False), SolverContext(draws)
    whole, cut = (run_batch(noisy, 400, context, chunk=size).estimates["x"] for size in (400, chunk))
    assert figures(cut) == pytest.approx(figures(whole), rel=1e-12)


def test_percentiles_of_one_large_chunk_leave_out_replications_with_no_value():
    per = np.column_stack([np.ones(40_000), NOISE[1] > 0, np.zeros(40_000)])

    def simulation(indices, rows):
        return {"x": Output(NOISE[0, :, None] * per, per, percentiles=True, lowest=-np.inf)}

    estimate = run_batch(simulation, 40_000, SolverContext(), chunk=40_000).estimates["x"]
    for entity, values in enumerate([NOISE[0], NOISE[0, NOISE[1] > 0]]):
        shares = [np.mean(values <= end[entity]) for end in (estimate.p05, estimate.p95)]
        assert shares == pytest.approx([0.05, 0.95], abs=0.0005)
    assert np.isnan(estimate.p05[2])
