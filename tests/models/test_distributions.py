import numpy as np
import pytest
from scipy import special, stats

from manprint.configuration.validation import validate
from manprint.configuration.yaml_files import parse_yaml
from manprint.errors import InputError
from manprint.fits.parameters import FittedParameters, Parameter
from manprint.models.kernels.sampling import draw_time, normal_quantile
from manprint.models.kernels.streams import stream_start, uniform
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import Distribution, DistributionTable
from manprint.models.settings.numbers import Binding

FITTED = FittedParameters(
    (
        Parameter("repair_time/Radio/Dead", "repair_time", 2.0),
        Parameter("repair_time/Radio/Dead/log_sd", "log_sd", 0.5),
        Parameter("repair_time/Radio/Weak", "repair_time", 3.0),
    )
)


def table_of(text):
    table = DistributionTable(Draws(FITTED))
    table.add(validate(Distribution, parse_yaml(text, "model.yaml"), Binding(FITTED)))
    return table


@pytest.mark.parametrize(
    ("text", "peer"),
    [
        ("{distribution: exponential, mean: 4}", stats.expon(scale=4)),
        ("{distribution: exponential, rate: 4}", stats.expon(scale=0.25)),
        ("{distribution: normal, mean: 1, sd: 2}", stats.truncnorm(-0.5, np.inf, 1, 2)),
        ("{distribution: lognormal, median: 3, log_sd: 0.4}", stats.lognorm(0.4, scale=3)),
        ("{distribution: lognormal, mean: 2, sd: 2}", stats.lognorm(np.sqrt(np.log(2)), scale=np.sqrt(2))),
        ("{distribution: gamma, mean: 4, sd: 2}", stats.gamma(4)),
        ("{distribution: gamma, shape: 0.3, scale: 5}", stats.gamma(0.3, scale=5)),
        ("{distribution: gamma, shape: 2, mean: 6}", stats.gamma(2, scale=3)),
        ("{distribution: gamma, shape: 200, rate: 20}", stats.gamma(200, scale=0.05)),
        ("{distribution: uniform, low: 1, high: 5}", stats.uniform(1, 4)),
        ("{distribution: triangular, low: 1, mode: 2, high: 5}", stats.triang(0.25, 1, 4)),
        ("{distribution: triangular, low: 1, mode: 5, high: 5}", stats.triang(1, 1, 4)),
        ("{distribution: weibull, shape: 2, scale: 9, location: 3}", stats.weibull_min(2, 3, 9)),
        ("repair_time/radio/dead", stats.lognorm(0.5, scale=2 * np.exp(-0.125))),
        ("{fitted: repair_time/Radio/Weak, times: 2}", stats.expon(scale=6)),
    ],
)
def test_quantiles_cdf_and_mean_agree_with_scipy(text, peer):
    table, levels = table_of(text), np.linspace(0.001, 0.999, 41)
    drawn = [draw_time(table.records[0, 0], table.observations, level) for level in levels]
    assert drawn == pytest.approx(peer.ppf(levels), rel=1e-6, abs=1e-7)
    times = np.linspace(0, 30, 61)
    assert table.cdf(0, times) == pytest.approx(peer.cdf(times), abs=1e-12)
    assert table.mean(0)[0] == pytest.approx(peer.mean())


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 3, 1e4, 2e6])
def test_gamma_quantiles_hold_in_the_far_tails(shape):
    table = table_of(f"{{distribution: gamma, shape: {shape}, scale: 1}}")
    levels = [1e-14, 1e-6, 0.01, 0.5, 0.99, 1 - 1e-6, 1 - 1e-14]
    drawn = [draw_time(table.records[0, 0], table.observations, level) for level in levels]
    assert drawn == pytest.approx(stats.gamma(shape).ppf(levels), rel=1e-7, abs=0)


def test_gamma_with_no_spread_is_a_fixed_time():
    table = table_of("{distribution: gamma, mean: 4, sd: 0}")
    assert draw_time(table.records[0, 0], table.observations, 0.3) == table.mean(0)[0] == 4
    assert list(table.cdf(0, np.array([3.9, 4]))) == [0, 1]


WEAROUT = "{distribution: wearout, mean: 900, sd: 90, random_fraction: 0.2, burn_in: 50, burn_in_fraction: 0.05}"


def test_wearout_life_has_its_three_phases():
    table = table_of(WEAROUT)

    def hazard(*times):
        return np.log((1 - table.cdf(0, np.array(times))) / (1 - table.cdf(0, np.array(times) + 1e-4))) / 1e-4

    assert table.cdf(0, np.array([0, 50, 900 - 3 * 90])) == pytest.approx([0, 0.05, 0.25])
    start, middle, end = hazard(0, 25, 49.999)
    assert start > end
    assert middle == pytest.approx((start + end) / 2, rel=1e-3)
    assert hazard(50, 300, 629) == pytest.approx(end, rel=1e-3)
    late = np.array([700, 900, 1100])
    assert table.cdf(0, late) == pytest.approx(0.25 + 0.75 * stats.truncnorm(-3, np.inf, 900, 90).cdf(late))


@pytest.mark.parametrize("text", [WEAROUT, "{distribution: wearout, mean: 100, sd: 60, random_fraction: 0.3}"])
def test_wearout_quantiles_invert_the_cdf_and_average_to_the_mean(text):
    table, levels = table_of(text), (np.arange(4000) + 0.5) / 4000
    drawn = np.array([draw_time(table.records[0, 0], table.observations, level) for level in levels])
    assert table.cdf(0, drawn) == pytest.approx(levels, abs=1e-8)
    assert table.mean(0)[0] == pytest.approx(drawn.mean(), rel=1e-4)


def test_fixed_and_empirical_times():
    fixed, empirical = table_of("4"), table_of("{distribution: empirical, values: [7, 2, 3]}")
    assert draw_time(fixed.records[0, 0], fixed.observations, 0.3) == 4
    assert list(fixed.cdf(0, np.array([3.9, 4]))) == [0, 1]
    assert [draw_time(empirical.records[0, 0], empirical.observations, u) for u in (0.1, 0.5, 0.99)] == [2, 3, 7]
    assert empirical.mean(0)[0] == 4
    assert empirical.cdf(0, np.array([1, 2, 6.9, 7])) == pytest.approx([0, 1 / 3, 2 / 3, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{distribution: normal, mean: 1}", "takes mean, sd"),
        ("{distribution: uniform, low: 3, high: 1}", "rising order"),
        ("{distribution: exponential, maen: 1}", "did you mean 'mean'"),
        ("{distribution: wearout, mean: 9, sd: 1, random_fraction: 1}", "less than 1"),
        ("{distribution: wearout, mean: 9, sd: 1, burn_in: 10, burn_in_fraction: 0.1}", "after burn-in"),
        ("-1", "at least 0"),
        ("true", "expected a number"),
        ("repair_time/Radio/Daed", "did you mean 'repair_time/Radio/Dead'"),
    ],
)
def test_bad_distribution_is_named(text, message):
    with pytest.raises(InputError, match=message):
        table_of(text)


def test_normal_quantile_in_the_tails():
    levels = [1e-15, 1e-6, 0.02, 0.3, 0.9, 1 - 1e-9]
    assert [normal_quantile(level) for level in levels] == pytest.approx(special.ndtri(levels), rel=2e-9)


def test_neighbouring_streams_are_uniform_and_unrelated():
    streams = np.array([stream_start(0, replication, 0) for replication in range(5000)], dtype=np.uint64)
    first, second = (np.array([uniform(streams, index) for index in range(5000)]) for _ in range(2))
    assert stats.kstest(first, "uniform").pvalue > 0.001
    for pair in ((first, second), (first[1:], first[:-1]), (first[1:], second[:-1])):
        assert abs(np.corrcoef(*pair)[0, 1]) < 4 / np.sqrt(5000)
