"""Each formula at values worked out from the readings in docs/methods/crew.md."""

import numpy as np
import pytest

from manprint.models.crew.engine import formulas as f
from manprint.models.crew.solver import scores

CASES = [
    (f.fatigue_after, (4, 0.75), 0.125),
    (f.fatigue_after, (1, 0.1), 0),
    (f.fatigue_after, (8, 0.5), 0.15),
    (f.fatigue_after, (12, 0), 71 / 220),
    (f.fatigue_after, (19, 0.5), 0.9),
    (f.fatigue_after, (25, 0.25), 254 / 310 + 0.05),
    (f.fatigue_after, (60, 0.9), 1),
    (f.fatigue_after_sleep, (0.8, 0.5, 0.25), 0.74),
    (f.fatigue_after_sleep, (0.7, 4, 0.5), 0.38),
    (f.fatigue_after_sleep, (0.7, 8, 0.1), 0),
    (f.fatigue_after_sleep, (1, 9.5, 1), 0),
    (f.stamina, (1, 0.95, 0), 0.95),
    (f.stamina, (2, 0.95, 0.5), 0.76),
    (f.overexertion_factor, (0.7, 2), 1),
    (f.overexertion_factor, (1.25, 2), 0.75),
    (f.overexertion_factor, (3, 2), 0),
    (f.slowness, (0.8,), 1.2),
    (f.slowness, (1,), 1),
    (f.slowness, (1.4,), 0.8),
    (f.time_stress, (2, 1, 9), 2.2),
    (f.time_stress, (2, 1, 1), 1.8),
    (f.time_stress, (1, 4, 5), 1),
    (f.time_stress, (9, 1, 5), 5),
    (f.time_under_stress, (2, 3, 1, 3), 2),
    (f.time_under_stress, (2, 3, 2, 3), 2 * 0.46405),
    (f.time_under_stress, (2, 3, 3, 3), 2),
    (f.time_under_stress, (2, 3, 3.5, 3), 2.5),
    (f.time_under_stress, (2, 3, 5, 3), 3),
    (f.time_under_stress, (0.5, 3, 5, 3), 0),
    (f.stress_effectivity, (1, 3, 0.8), 0.8),
    (f.stress_effectivity, (2, 3, 0.8), 0.9),
    (f.stress_effectivity, (3, 3, 0.8), 1),
    (f.stress_effectivity, (4.5, 3, 0.8), 0.25),
    (f.stress_effectivity, (5, 3, 0.8), 0),
    (f.aspiration_case, (0.8, 0.79, 4, 2), f.NO_GAP),
    (f.aspiration_case, (0.8, 0.6, 1, 2), f.STRIVING),
    (f.aspiration_case, (0.8, 0.9, 1, 2), f.RAISING_SIGHTS),
    (f.aspiration_case, (0.8, 0.6, 2, 2), f.RESIGNED),
    (f.aspiration_case, (0.8, 0.9, 2, 2), f.REASSURED),
    (f.pace_adjustment, (f.STRIVING, 0.25), 0.9),
    (f.pace_adjustment, (f.RAISING_SIGHTS, -0.25), 1),
    (f.pace_adjustment, (f.RESIGNED, 0.25), 1.1),
    (f.adequacy, (1.0, 1.0, 1.0, 1.0), 1),
    (f.adequacy, (0.6, 0.9, 1.0, 0.8), (7.28 / 12) ** 0.5),
    (f.seasickness, (9,), 0.4995),
    (f.induced_failure_chance, (3, 0, False, 0), 0.0001),
    (f.induced_failure_chance, (6, 4, False, 0.4), 0.0055),
    (f.induced_failure_chance, (7, 9, False, 1), 0.0375),
    (f.induced_failure_chance, (1, 0, True, 1), 0.1),
    (f.competence_after_day, (0.75, 0.95, 10, 0.0017), 0.7534),
    (f.competence_after_day, (0.95, 0.75, 10, 0.0017), 0.95),
    (f.competence_after_day, (0.75, 0.95, 5000, 0.0017), 0.95),
]


@pytest.mark.parametrize(("formula", "arguments", "expected"), CASES)
def test_formula(formula, arguments, expected):
    assert formula.py_func(*arguments) == pytest.approx(expected)


@pytest.mark.parametrize("hours", [0.5, 7, 8, 12, 19, 30, 49])
def test_hours_awake_is_the_inverse_of_mean_fatigue(hours):
    assert f.hours_awake_for.py_func(f.fatigue_after.py_func(hours, 0.5)) == pytest.approx(hours)


def test_safety_index_runs_from_one_at_the_lowest_hazard_to_zero_at_the_highest():
    assert scores.safety(np.array([10.0, 50, 90]), 10) / 10 == pytest.approx([1, 0.5, 0])


def test_performance_efficiency_is_a_product():
    assert scores.performance_efficiency(0.9, 0.2, 0.25) == pytest.approx(0.54)


def test_system_score_is_the_printed_formula_within_its_range():
    assert scores.system_score(0.9, 0.95) == pytest.approx(0.7 + 8.571 * 0.25 * 0.05, abs=1e-4)


def test_two_poor_figures_do_not_make_a_good_score():
    assert scores.system_score(0.19, 0.85) == 0.7


def test_general_effectiveness_uses_both_scores():
    assert scores.general_effectiveness(0.8, 0.9) == pytest.approx(0.7 + 0.025**0.5)
