"""A small day with nothing random in it, worked out event by event."""

import pytest

from tests.helpers import one_row
from tests.models.crew.crews import adequacy, result, run, spells


@pytest.fixture(scope="module")
def day():
    return run(
        [
            {"name": "chief", "rank": 2, "specialty": "mechanic"},
            {"name": "fitter", "specialty": "mechanic", "competence": 0.4},
            {"name": "driver", "cross_trained": "mechanic"},
        ],
        rules={"workday": 8, "acceptance": 1, "essentiality_threshold": 10},
        consumables={"oil": 10},
        events=[
            {"name": "inspect", "needs": "mechanic", "start": 6, "duration": 2, "hazard": 9},
            {"name": "grease", "needs": "mechanic", "after": "inspect", "duration": 1, "on_failure": "repeat"},
            {"name": "lift", "needs": {"mechanic": 2}, "start": 9, "duration": 3, "consumes_per_hour": {"oil": 2}},
            {"name": "drive", "needs": "driver", "start": 12, "deadline": 14, "duration": 3, "mental_load": 9},
            {"name": "overhaul", "needs": "mechanic", "start": 15, "duration": 4},
            {"name": "rebuild", "needs": "mechanic", "start": 20, "duration": 3.5, "essentiality": 100},
            {"name": "top up", "start": 21, "duration": 1, "reserve": {"oil": 5}},
            {"name": "polish", "start": 22, "duration": 1, "essentiality": 5},
        ],
    )


def test_who_did_what_and_when(day):
    assert spells(day, "event", "member", "start_hour", "end_hour", "attempt", "leader", "cross_trained") == [
        ("inspect", "chief", 6, 8, 1, True, False),  # equal in hours, so the more competent
        ("grease", "fitter", 8, 9, 1, True, False),  # has worked less
        ("grease", "fitter", 9, 10, 2, True, False),
        ("lift", "chief", 10, 13, 1, True, False),  # waits for the fitter rather than take the driver
        ("lift", "fitter", 10, 13, 1, False, False),
        ("drive", "driver", 12, 14, 1, True, False),  # stopped by its deadline
        ("overhaul", "driver", 15, 19, 1, True, True),  # either mechanic would pass 8 hours
    ]


def test_how_well_each_attempt_went(day):
    stress = 3 / 2 * 1.1
    expected = [
        (adequacy(0.9), 1, "succeeded"),
        (adequacy(0.4), 1, "failed"),
        (adequacy(0.6), 1, "failed"),
        *[(adequacy((3 * 0.9 + 0.4) / 4), 1, "succeeded")] * 2,
        (adequacy(0.9, 0.9 + 0.1 * (stress - 1) / 1.5) * 2 / 3, stress, "failed"),
        (adequacy(0.6), 1, "failed"),
    ]
    found = spells(day, "performance_adequacy", "stress", "outcome")
    assert found == [(pytest.approx(level, abs=1e-6), pytest.approx(s), outcome) for level, s, outcome in expected]


def test_why_the_rest_were_ignored(day):
    assert spells(day, "event", "start_hour", "outcome", activity="ignored") == [
        ("rebuild", 20, "no_people"),
        ("top up", 21, "no_stock"),
        ("polish", 22, "not_essential"),
    ]


def test_sleep_comes_at_the_end_of_a_long_enough_break(day):
    assert spells(day, "member", "start_hour", "end_hour", activity="sleep") == [
        ("driver", 4, 12),  # would have been awake for 12 hours, and has no more sleep left afterwards
        ("chief", 8.5, 10),  # ten hours awake is past the threshold, which the fitter's eight were not
        ("fitter", 16, 24),
        ("chief", 17.5, 24),
    ]


def test_the_days_figures(day):
    efficiency = (2 + 2 * adequacy(0.6) / 0.8 + adequacy(0.9, 0.9 + 0.065 / 1.5) * 2 / 3 / 0.8) / 5
    expected = {
        "event_success": 2 / 8,
        "failed": 3 / 8,
        "ignored": 3 / 8,
        "work_hours": 16 / 3,
        "sleep_hours": 8,
        "idle_hours": 16 - 16 / 3,
        "unmanned_hours": 1 + 3.5,
        "mental_load": (14 * 5 + 2 * 9) / 16 / 9,
        "safety_index": 9 / 8 * (1 - (14 + 2 * 9) / 16 / 9),
        "human_mtbf": 12 / 3,
        "human_mttr": 1 / 3,
        "human_availability": 12 / 13,
        "system_availability": 12 / 13,
        "system_availability_score": ((12 / 13) ** 2 / 2 + 0.5) ** 0.5,
        "performance_efficiency": efficiency * (1 - 4.5 / 24) * (1 - 3 / 8),
    }
    assert {name: result(day, name).value for name in expected} == pytest.approx(expected)


def test_the_figures_by_person_event_and_stock(day):
    driver = one_row(day["crew_members"], member="driver")
    assert (driver.work_hours, driver.secondary_hours, driver.events, driver.event_success) == (6, 4, 2, 0)
    assert driver.physical_load == pytest.approx(6 * 150 / (2700 * 1.5) * 6 / 8, rel=0.05)
    assert result(day, "idle_hours", "chief").value == 11
    grease = one_row(day["crew_events"], event="grease")
    assert (grease.person_hours, grease.rework_hours) == (2, 1)
    assert grease.failure_margin == pytest.approx(0.8 - (adequacy(0.4) + adequacy(0.6)) / 2)
    assert one_row(day["crew_classes"], event_class="scheduled").events == 8
    assert one_row(day["crew_consumables"], day=1).stock == 4
