from manprint.models.solving import solve_case
from tests.helpers import model_from
from tests.models.fleet.fleets import content_of

FLEET = """
duration: 200
by_system: false
types: {truck: {count: 5, parts: {engine: {mtbf: 30, repair: 4}}}}
pools: {shop: {mechanics: 1}}
"""


def test_asking_only_about_groups_leaves_out_the_systems_and_changes_no_result():
    model = model_from(content_of(FLEET, replications=20))
    whole, groups = (solve_case(model, model.cases[0], entities=asked) for asked in (None, frozenset(["Truck"])))
    assert {each.entity for each in groups.results} == {"force", "truck"}
    assert repr(groups.results) == repr(whole.results[: len(groups.results)])
    assert len(groups.results) + groups.left_out == len(whole.results)
    one_system = solve_case(model, model.cases[0], entities=frozenset(["force", whole.results[-1].entity]))
    assert repr(one_system.results) == repr(whole.results)
