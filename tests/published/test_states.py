"""Sandia's System of Systems Modeling and Analysis (SAND2005-0020), and the Aralia fault trees."""

import csv

import pytest

from manprint.models.loading.files import read_model
from manprint.shipped import EXAMPLE_MODELS
from tests.helpers import outside_data
from tests.models.states.answers import Answers, answers


@pytest.fixture(scope="module")
def cannon():
    model = read_model(EXAMPLE_MODELS / "cannon.yaml")
    return {case.name: Answers(model, position) for position, case in enumerate(model.cases)}


@pytest.mark.parametrize(
    ("goal", "cut_sets", "exact"),
    [
        ("No targeting", 8, "0.115424"),
        ("Reduced-accuracy targeting", 8, "0.0037397"),
        ("No lethality", 10, "0.235382"),
        ("Cannon inoperable", 53, "0.356032"),
        ("UAV inoperable", 8, "0.230847"),
    ],
)
def test_the_cannon_over_a_mission(cannon, goal, cut_sets, exact):
    assert cannon["base"][goal, "minimal_cut_sets"] == cut_sets
    assert round(cannon["base"][goal], len(exact) - 2) == float(exact)


def test_the_printed_probabilities_are_the_upper_bound(cannon):
    none, reduced = (
        cannon["base"][goal, "probability_bound"] for goal in ("No targeting", "Reduced-accuracy targeting")
    )
    assert (round(none, 6), round(reduced, 7)) == (0.120971, 0.0041006)
    assert [round(each, 4) for each in (none, reduced, 1 - none - reduced)] == [0.1210, 0.0041, 0.8749]


def test_the_exclusive_levels_of_targeting_add_up_to_one(cannon):
    for case in cannon.values():
        assert case["Full accuracy"] + case["Reduced accuracy only"] + case["No targeting"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("No targeting", (5.42413e-4, 6.68488e-4, 1495.10, 0.81140)),
        ("Reduced-accuracy targeting", (2.62754e-5, 3.89516e-5, 25672.2, 0.67457)),
    ],
)
def test_the_repairable_cannon(cannon, goal, expected):
    """The report prints down times of 0.85 and 0.67 and an MTBF of 1171.37, which its inputs do not reproduce."""
    ours = [cannon["repairable"][goal, measure] for measure in ("probability", "frequency", "mtbf", "downtime")]
    assert ours == pytest.approx(expected, rel=1e-5)


def test_with_no_spotter_targeting_goes_with_the_uav(cannon):
    assert cannon["no spotter"]["No targeting"] == pytest.approx(cannon["base"]["UAV inoperable"])
    assert cannon["no spotter"]["Reduced-accuracy targeting"] == 0


def test_the_light_has_three_single_event_cut_sets():
    parts = ("switch", "bulb", "power")
    lit = {"all_of": {part: [f"{part} operable", f"{part} inoperable"] for part in parts}}
    failures = [{"from": f"{part} operable", "to": f"{part} inoperable", "trigger": f"{part} fails"} for part in parts]
    dark = {"from": "lit", "to": "dark", "guard": " or ".join(f"{part} inoperable" for part in parts)}
    ours = answers(
        {
            "events": {f"{part} fails": 0.1 for part in parts},
            "states": {"light": {"one_of": {"lit": lit, "dark": None}}},
            "transitions": [*failures, dark],
            "goals": ["dark"],
        }
    )
    assert [row["events"] for row in ours.rows("cut_sets")] == ["bulb fails", "power fails", "switch fails"]


def test_two_guns_have_two_cut_sets_and_two_partial_levels():
    ours = Answers(read_model(EXAMPLE_MODELS / "two-guns.yaml"))
    assert {row["events"] for row in ours.rows("cut_sets", "No lethality")} == {"electrical", "M240, M242"}
    assert [row["events"] for row in ours.rows("success_paths")] == ["M240, electrical", "M242, electrical"]
    assert ours["No lethality", "probability_partial"] == pytest.approx(ours["M240 only"] + ours["M242 only"])


TREES = (
    "baobab1 baobab2 cea9601 chinese das9201 das9204 das9207 das9209 das9601 edf9201 edf9203 edf9204 edfpa14b edfpa15r "
    "ftr10 isp9602 isp9605 jbd9601"
)
MORE_TREES = (
    "baobab3 das9202 das9203 das9205 das9206 das9208 edf9202 edf9205 edf9206 edfpa14o edfpa14p edfpa14q edfpa14r "
    "edfpa15b edfpa15o edfpa15p edfpa15q elf9601 isp9601 isp9603 isp9604 isp9606 isp9607"
)
"""das9701 and nus9601 take half a minute each, so they are left to the benchmark, which checks them too."""


@pytest.mark.parametrize("tree", [*TREES.split(), *(f"more/{each}" for each in MORE_TREES.split())])
def test_an_aralia_tree(tree):
    path = outside_data("aralia", f"{tree}.xml")
    rows = csv.DictReader(path.with_name("expected.csv").read_text().splitlines())
    expected = next(row for row in rows if row["tree"] == path.stem)
    ours = Answers(read_model(path))
    (top,) = ours.rows("outcomes")
    assert f"{ours[top['entity']]:.5E}" == expected["probability"]
    assert top["minimal_cut_sets"] == expected["minimal_cut_sets"]
    assert ours[top["entity"], "minimal_cut_sets"] == int(expected["minimal_cut_sets"])
