"""What all kinds share: uncertain numbers, results by replication, and the limits on work."""

import numpy as np
import pytest
from scipy import stats

from manprint.configuration.yaml_files import parse_yaml
from manprint.errors import InputError
from manprint.names import unknown_name
from tests.helpers import fitted_example, one_row, solved

FILES = {
    "states": "{events: {a: X}, gates: {top: a}, goals: [top]}",
    "mission": "{duration: 1, arrival_rate: 1, method: simulation, machines: [{operator: {accuracy: X}}]}",
    "crew": "{members: [{name: a}], events: [{name: job, duration: 10, probability: X}]}",
    "attention": "{cues: [{name: a, arrival: 0.5}], contexts: [{name: b, cues: a, duration: 0.01, errors: {c: X}}]}",
    "fleet": "{duration: 100, types: {truck: {parts: {a: {mtbf: 1, repair: X}}}}}",
    "projection": "{p_m: X}",
}
MEASURES = {
    "states": "probability",
    "mission": "se1",
    "crew": "work_hours",
    "attention": "error_rate",
    "fleet": "availability",
    "projection": "a_m",
}
SIMULATED = [kind for kind in FILES if kind != "states"]


def solve(kind, number="0.4", text=None, **settings):
    content = parse_yaml(text or FILES[kind].replace("X", number), "model.yaml").content
    size = {} if kind == "states" else {"replications": 2000}
    return solved(
        content | {"kind": kind} | size | settings, fitted_example("field-test") if kind == "projection" else None
    )


def headline(tables, kind):
    rows = tables["model_results"]
    return rows[rows.measure == MEASURES[kind]].iloc[0]


@pytest.mark.parametrize("kind", FILES)
def test_an_uncertain_numbers_quantiles_are_the_intervals_ends(kind):
    row = headline(solve(kind, "{drawn_from: {distribution: uniform, low: 0.1, high: 0.7}}"), kind)
    low, middle, high = sorted(headline(solve(kind, number), kind).value for number in ("0.13", "0.4", "0.67"))
    assert row.value == pytest.approx(middle)
    assert (row.ci_low, row.ci_high) == pytest.approx((low, high), abs=0.15 * (high - low))


def pair(first, second):
    text = f"{{events: {{a: {first}, b: {second}}}, gates: {{top: a and b}}, goals: [top]}}"
    return solve("states", text=text, parameter_draws=4000)


@pytest.mark.parametrize(("name", "log_sd"), [("", 0.5 * 2**0.5), (", name: pumps", 1)])
def test_numbers_are_independent_unless_they_share_a_name(name, log_sd):
    number = f"{{estimate: 0.01, uncertainty: {{distribution: lognormal, median: 1, log_sd: 0.5}}{name}}}"
    row = headline(pair(number, number), "states")
    assert [row.ci_low, row.ci_high] == pytest.approx(stats.lognorm(log_sd, scale=1e-4).interval(0.9), rel=0.05)


def test_draws_are_held_in_the_settings_range():
    tables = pair("{estimate: 0.9, uncertainty: {distribution: uniform, low: 0.5, high: 2}}", 1)
    assert headline(tables, "states").ci_high == 1
    assert "held in range" in " ".join(tables["model_notes"].message)


@pytest.mark.parametrize(
    ("number", "message"),
    [
        ("{estimate: 2, uncertainty: 1}", "the estimate should be at most 1"),
        ("{drawn_from: {distribution: exponential, mean: 3}}", "the estimate should be at most 1"),
        ("{estimate: 0.1}", "give `estimate` with `uncertainty`"),
        ("{estimate: 0, uncertainty: 1}", "needs an estimate that is not zero"),
        ("{estimate: 0.1, uncertainty: {distribution: normal}}", "uncertainty.*takes mean, sd"),
        ("{distribution: uniform, low: 0, high: 1}", "one number, not a distribution.*drawn_from"),
    ],
)
def test_a_mistake_in_an_uncertain_number_is_named(number, message):
    with pytest.raises(InputError, match=message):
        solve("crew", number)


def test_a_distribution_under_mtbf_is_sent_to_life():
    with pytest.raises(InputError, match="write it under `life`"):
        solve("fleet", text="{duration: 9, types: {a: {parts: {b: {mtbf: {distribution: weibull}, repair: 1}}}}}")


def test_a_choice_of_names_hides_none_or_leads_with_the_nearest():
    assert "'name 39'" in unknown_name("setting", "x", [f"name {at}" for at in range(40)])
    assert "from 'zebra crossing'" in unknown_name("part", "zeb", [*map(str, range(90)), "zebra crossing"])


@pytest.mark.parametrize("kind", SIMULATED)
def test_the_replications_add_up_to_the_result(kind):
    tables = solve(kind, by_replication=True)
    row = headline(tables, kind)
    singles = tables["model_replications"].query("measure == @row.measure and entity == @row.entity")
    assert singles.replication.tolist() == list(range(2000))
    assert singles.value.mean() == pytest.approx(row.value)
    assert tables["model_results"].equals(solve(kind)["model_results"])


def test_an_exact_model_has_no_replications_to_keep():
    with pytest.raises(InputError, match=r"by_replication.*solved exactly"):
        solve("states", by_replication=True)


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("fleet", {"duration": 1e9, "replications": 10**6}),
        ("fleet", {"duration": 1e6, "replications": 10**4, "cases": [{"grid": {"seed": list(range(60))}}]}),
        ("mission", {"duration": 1e6, "replications": 10**7}),
        ("crew", {"days": 10**5, "replications": 10**6}),
        ("attention", {"duration": 1e4, "replications": 10**8}),
        ("projection", {"soldiers": 1000, "replications": 10**9}),
    ],
)
def test_a_model_that_would_run_for_days_is_refused(kind, settings):
    with pytest.raises(InputError, match=r"replications.*would run for days"):
        solve(kind, **settings)


def test_too_many_draws_are_refused():
    with pytest.raises(InputError, match=r"parameter_draws.*the limit"):
        solve("states", "{drawn_from: 0.1}", parameter_draws=10**5, cases=[{"grid": {"seed": list(range(101))}}])


def test_each_days_peaks_name_their_events():
    text = """
        days: 2
        members: [{name: a, count: 2}]
        events:
          - {name: plan, duration: 1, mental_load: 8, energy: 100, days: 1}
          - {name: dig, duration: 2, start: 3, mental_load: 2, energy: 400, needs: 2}
          - {name: rush, duration: 1, start: 8, deadline: 8.6, mental_load: 5, days: 2}"""
    tables = solve("crew", text=text, replications=20)
    first, second = (one_row(tables["crew_days"], day=day) for day in (1, 2))
    assert (first.peak_mental_load, first.peak_mental_load_event) == (8, "plan")
    assert (second.peak_mental_load, second.peak_mental_load_event) == (5, "rush")
    assert (first.peak_energy, first.peak_energy_event) == (2 * 2 * 400, "dig")
    assert (first.peak_stress, tables["crew_days"].peak_stress_event.isna().tolist()) == (1, [True, False])
    assert second.peak_stress_event == "rush"
    assert second.peak_stress == pytest.approx(np.nanmax(tables["crew_timeline"].stress))
    assert second.peak_stress > 1
