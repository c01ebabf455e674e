import math
from itertools import pairwise

import pandas as pd
import pytest

from manprint.models.loading.files import read_model
from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from manprint.tables import CATALOGUE
from tests.models.attention.leaders import result
from tests.models.crew.crews import standard_error

SERGEANT = EXAMPLE_MODELS / "platoon-sergeant.yaml"


@pytest.fixture(scope="module")
def tables():
    return solve_model(read_model(SERGEANT))


def rises(tables, measure, entity, settings):
    rows = [result(tables, measure, entity, f"workload={load}, fatigue={fatigue}") for load, fatigue in settings]
    return all(b.value - a.value > 3 * math.hypot(standard_error(a), standard_error(b)) for a, b in pairwise(rows))


@pytest.mark.parametrize(
    ("measure", "entity"),
    [("request_delay", "platoon sergeant"), ("forgotten", "platoon sergeant"), ("error_rate", "ACE resupply")],
)
def test_workload_brings_delay_forgetting_and_errors(tables, measure, entity):
    assert rises(tables, measure, entity, [(0.25, 1), (1, 1), (2, 1)])


def test_fatigue_brings_errors(tables):
    assert rises(tables, "error_rate", "platoon sergeant", [(1, 1), (1, 3)])


def test_every_request_has_one_fate(tables):
    requests = tables["attention_requests"]
    assert requests[["prompt", "delayed", "wrong", "forgotten", "unfinished"]].sum(axis=1).tolist() == pytest.approx(
        [1] * len(requests)
    )
    assert (requests[requests["request"] == "ACE resupply"]["requests"] == 4).all()


def test_one_action_ends_before_the_next_begins(tables):
    for _, timeline in tables["attention_timeline"].groupby("case_name"):
        assert (timeline["start_hour"].to_numpy()[1:] >= timeline["end_hour"].to_numpy()[:-1]).all()


def test_the_tables_meet_their_declarations(tables):
    for name, frame in tables.items():
        assert len(CATALOGUE[name].schema().validate(frame)) == len(frame)


def test_results_are_the_same_for_any_number_of_threads():
    model = read_model(SERGEANT).with_cases({"base": {"replications": 1200}})
    one, three = (solve_model(model, Execution(threads)) for threads in (1, 3))
    for name in one:
        pd.testing.assert_frame_equal(one[name], three[name], check_exact=True)
