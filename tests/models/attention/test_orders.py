"""An attention model in a fleet's chain of authority."""

import json
import math

import numpy as np
import pytest

from manprint.configuration.validation import validate
from manprint.configuration.yaml_files import Document
from manprint.errors import InputError, SettingError
from manprint.models.attention.description.orders import AttendedOrders
from manprint.models.attention.solver.orders import order_handling
from manprint.models.kind import SolverContext
from manprint.models.loading.files import read_model
from manprint.models.settings.numbers import Binding
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.models.attention.leaders import answer, leader, once, result, run, stream
from tests.models.crew.crews import standard_error

CUES = [stream("order", 0.3, salience=2), stream("chatter", 0.2)]
CONTEXTS = [answer("order", 0.05, errors={"slip": 0.1}), answer("chatter", 0.15)]
COMPARISON = EXAMPLE_MODELS / "sergeant-comparison.yaml"


def orders(folder, content=None, **settings):
    (folder / "leader.yaml").write_text(json.dumps(content or leader(CUES, CONTEXTS, replications=500)))
    return validate(AttendedOrders, Document("fleet.yaml", {"model": "leader.yaml"} | settings), Binding(folder=folder))


def test_a_fleet_is_given_what_the_attention_model_itself_reports(tmp_path):
    handling = order_handling(orders(tmp_path, request="Order", workload=1.5, set={"half_life": 0.2}), SolverContext())
    tables = run(CUES, CONTEXTS, replications=500, workload=1.5, half_life=0.2)
    own = {name: result(tables, name, "order").value for name in ("request_delay", "error_rate", "forgotten")}
    assert own["forgotten"] > 0.1
    assert [np.mean(handling.delay.values), handling.p_wrong, handling.p_forgotten] == pytest.approx(list(own.values()))


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        (None, {}, "say which `request`"),
        (None, {"request": "ordre"}, "did you mean 'order'?"),
        (None, {"model": "leeder.yaml"}, "did you mean 'leader.yaml'?"),
        (None, {"request": "order", "set": {"half_life": -1}}, "half_life"),
        ({"kind": "crew"}, {}, "not a model of the kind `attention`"),
        (leader([once("a", 0)], [answer("b", 1)]), {}, "leader.yaml, line 1"),
    ],
)
def test_a_bad_reference_is_refused(tmp_path, model, settings, message):
    with pytest.raises(InputError) as refusal:
        orders(tmp_path, model, **settings)
    assert message in str(refusal.value)


def test_a_request_that_is_never_completed_is_refused(tmp_path):
    with pytest.raises(SettingError, match="never completes"):
        order_handling(orders(tmp_path, leader([once("a", 5)], [answer("a", 1)])), SolverContext())


def lower(tables, worse, better):
    one, other = (result(tables, "availability", "force", case) for case in (worse, better))
    return other.value - one.value > 3 * math.hypot(standard_error(one), standard_error(other))


def test_the_five_way_comparison():
    model = read_model(COMPARISON)
    none, attention, rate, everyone, everyone_attention = (case.name for case in model.cases)
    tables = solve_model(model.with_cases({case.name: case.changes | {"replications": 300} for case in model.cases}))
    assert lower(tables, attention, none)
    assert lower(tables, attention, rate)
    assert lower(tables, everyone, rate)
    assert lower(tables, everyone_attention, everyone)


def test_a_busier_sergeant_lowers_the_forces_availability():
    model = read_model(COMPARISON)
    changes = model.cases[1].changes | {"replications": 300}
    cases = {str(load): changes | {"ordering.platoon.attention.workload": load} for load in (0.25, 2)}
    assert lower(solve_model(model.with_cases(cases)), "2", "0.25")
