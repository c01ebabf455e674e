"""The closed forms, and the examples of Sandia's reports on systems of systems and on human performance in them."""

import math

import pytest
from scipy import stats

from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.helpers import one_row, solved
from tests.models.fleet.fleets import Fleet, assert_near


def example(name):
    return solve_model(read_model(EXAMPLE_MODELS / f"{name}.yaml"))


def test_repair_shop_is_the_machine_repair_queue():
    weights = [1.0]
    for down in range(100):
        weights.append(weights[-1] * (100 - down) / 100 * 4 / min(down + 1, 5))
    exact = 1 - sum(down * weight for down, weight in enumerate(weights)) / sum(weights) / 100
    assert exact == pytest.approx(0.949820, abs=5e-7)
    row = one_row(example("repair-shop")["model_results"], entity="force", measure="availability")
    assert_near(row, exact)
    assert exact - 0.001 < row.ci_low < row.ci_high < exact + 0.001


def test_two_parts_in_series_do_not_age_while_down():
    fleet = Fleet("{duration: 300, types: {a: {parts: {p: {life: 100, repair: 10}, q: {life: 120, repair: 10}}}}}")
    assert (fleet.value("outages"), fleet.value()) == (4, 260 / 300)


def test_independent_parts_match_the_state_model():
    numbers = {"power": (200, 10), "gun 1": (50, 20), "gun 2": (80, 30)}
    logic = {"gates": {"no lethality": "power or (gun 1 and gun 2)"}, "goals": ["no lethality"]}
    events = {name: {"failure_rate": 1 / life, "downtime": repair} for name, (life, repair) in numbers.items()}
    exact = solved({"kind": "states", "repairable": True, "events": events, **logic})["model_results"]
    parts = {
        name: {"mtbf": life, "repair": repair, "ages_when": ["operating", "inoperable"]}
        for name, (life, repair) in numbers.items()
    }
    system = {"parts": parts, "functions": {"operability": {"state_model": {"events": list(numbers), **logic}}}}
    fleet = Fleet("{duration: 50000, warm_up: 500}", types={"a": system}, replications=100)
    assert_near(fleet.result(), 1 - one_row(exact, measure="probability").value)


@pytest.mark.parametrize("lead_time", ["30", "{distribution: uniform, low: 29, high: 31}"])
def test_one_for_one_spares_have_the_fill_rate_of_the_poisson_pipeline(lead_time):
    """So many parts that the demand stays Poisson while a few of them wait."""
    fleet = Fleet(f"""
        duration: 30000
        warm_up: 100
        replications: 30
        types: {{a: {{count: 500, parts: {{p: {{mtbf: 5000, repair: 0, spare: p}}}}}}}}
        stores: {{depot: {{p: {{level: 4, lead_time: {lead_time}}}}}}}""")
    assert_near(fleet.row("stocks"), stats.poisson(3).cdf(3), "fill_rate")


@pytest.mark.parametrize(
    ("fatigue", "median", "eightieth"),
    [
        ("fatigue: 1.5", 13.520, 26.073),
        ("fatigue: 1", 17.329, 40.236),
        ("fatigue: 1.5, fatigue_model: linear_hazard", 14.989, 30.528),
    ],
)
def test_time_to_the_first_error(fatigue, median, eightieth):
    for hours, share in ((median, 0.5), (eightieth, 0.8)):
        people = f"people: {{p: {{error_rate: 0.04, reset: 1000, {fatigue}}}}}"
        text = f"{{duration: {hours}, types: {{a: {{count: 200, person: p}}}}, {people}}}"
        assert_near(Fleet(text, replications=200, by_system=False).element("p"), share, "failures")


def test_the_company_illustration_is_of_the_printed_size():
    """Four failure rates and a stock are assumed, so these loose bounds are no validation."""
    tables = example("company")
    results, elements = (tables[name].query("case_name == 'base'") for name in ("model_results", "fleet_elements"))
    force = results[results.entity == "force"].set_index("measure").value
    assert one_row(tables["fleet_entities"], case_name="base", entity="force").systems == 20
    assert force.availability == pytest.approx(0.800, abs=0.1)
    assert one_row(results, entity="Company A", measure="availability").value < force.availability
    assert force.filter(like="delay_").idxmax() == "delay_catastrophic_errors"
    for measure, printed in (("delay_catastrophic_errors", 76.1), ("delay_ordering_consumables", 7.4)):
        assert abs(math.log(force[measure] / printed)) < math.log(2)
    for name, printed in (("Fuel Truck-001", 14.0), ("NCO-001", 5.1), ("NCO-002", 41.7)):
        assert abs(math.log(one_row(elements, entity=name, role="person").failures / printed)) < math.log(2)
    with_nothing = one_row(
        tables["model_results"], case_name="no people or combat", entity="force", measure="availability"
    )
    assert force.availability < force.availability_without_errors < with_nothing.value


def test_battalion_has_the_printed_systems():
    tables = example("battalion")
    types = tables["fleet_entities"].query("scope == 'type'")
    assert sorted(types.systems) == [1, 1, 2, 7, 8, 16, 16, 16, 32]
    assert {"preventive maintenance", "other service", "external element"} < set(tables["fleet_downtime"].cause)
    assert tables["model_notes"].empty


def test_a_day_shift_takes_three_mechanics_where_one_around_the_clock_would_do():
    tables = example("day-shift")
    results = tables["model_results"].query("entity == 'force' and measure == 'availability'")
    ready = set(results.case_name[results.ci_low > 0.9])
    assert ready == {"1 around the clock", "2 around the clock", "3 on days", "4 on days", "8 on days"}
    # By Little's law, the hours worked are the failures times the mean repair, whenever they are worked.
    assert list(tables["fleet_providers"].man_hours) == pytest.approx(
        list(results.value * 40 * 3360 / 200 * 4), rel=0.015
    )
