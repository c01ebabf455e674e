import itertools
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from manprint.fits.parameters import described
from manprint.report import shortfall, wording
from manprint.report.messages import typeset
from manprint.report.strips import Dot, Scale

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
chances = st.floats(0, 1)


def read(text):
    digits = text.replace("\u202f×\u202f10", "e").translate(str.maketrans("⁻−⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ","))
    return float(digits)


@pytest.mark.parametrize(
    ("figures", "text"),
    [
        ((0.460034, 0.358, 0.554), "0.46 (0.36 to 0.55)"),
        ((0.93136, 0.9261, 0.9358), "0.931 (0.926 to 0.936)"),
        ((162.45367, 120.4, 210.9), "160 (120 to 210)"),
        ((12345.6, 12344.1, 12347.2), "12,346 (12,344 to 12,347)"),
        ((2.4713, 2.11, 2.84), "2.5 (2.1 to 2.8)"),
        ((800.0, 168.6, 15596.6), "800 (170 to 16,000)"),
        ((1.0, 0.741, 1.0), "1.00 (0.74 to 1.00)"),
        ((0.95, 0.8, 0.9991), "0.95 (0.80 to 0.999)"),
        ((0.71391, None, None), "0.71"),
        ((0.99962, None, None), "0.9996"),
        ((0.0004, None, None), "0.0004"),
        ((1.234e-7, 0.9e-7, 1.7e-7), "1.2\u202f×\u202f10⁻⁷ (9\u202f×\u202f10⁻⁸ to 1.7\u202f×\u202f10⁻⁷)"),
        ((0.001, -0.0004, 0.2), "0.00 (0.00 to 0.20)"),
        ((None, None, None), "–"),
    ],
)
def test_digits_follow_the_interval(figures, text):
    assert wording.with_interval(*figures) == text


@pytest.mark.parametrize(
    ("figures", "text"),
    [
        ((0.6114, 0.5004, 0.6987), "0.61 (0.5004 to 0.70)"),
        ((0.499, 0.3, 0.4996), "0.499 (0.30 to 0.4996)"),
        ((0.5001, 0.3, 0.7), "0.50 (0.30 to 0.70)"),
    ],
)
def test_only_a_figure_that_decides_the_side_gets_more_digits(figures, text):
    assert wording.with_interval(*figures, against=0.5) == text


@pytest.mark.parametrize(
    ("message", "text"),
    [
        (
            "Not under 'night': 'Aim', \"Gunner's check\", 'Fire'.",
            "Not under “night”: “Aim”, “Gunner's check” and “Fire”.",
        ),
        ("The recruits' range and the soldiers' own.", "The recruits' range and the soldiers' own."),
        ("It needs `design`, as “the 'A' `team`” does.", "It needs “design”, as “the 'A' `team`” does."),
        ("'Aim', 'Fire' and 3 more", "“Aim”, “Fire” and 3 more"),
    ],
)
def test_messages_are_set_for_the_page(message, text):
    assert typeset(message) == text


def test_fitted_parameters_reach_the_page_in_words():
    names = ["p_success/wet/Aim", "repair_time/Gun/Jam", "repair_time/Gun/Crack", "p_m", "repair_time/AN/PRC/Jam"]
    assert typeset(described(names)) == (
        "success at “Aim” (wet), the repair time of “Gun/Jam” and “Gun/Crack”, P_m and “repair_time/AN/PRC/Jam”"
    )


@seeded
@given(st.floats(-1e6, 1e6), st.floats(1e-9, 1e4), st.floats(1e-9, 1e4))
def test_rounding_is_small_beside_the_interval_or_the_value(value, below, above):
    shown, _ = wording.estimate(value, value - below, value + above)
    assert abs(read(shown) - value) <= max((below + above) / 5, (abs(value) + below + above) / 190)


@seeded
@given(st.floats(1e-12, 1 - 1e-7))
def test_a_chance_is_never_passed_off_as_none_or_certain(value):
    assert 0 < read(wording.chance(value)) < 1
    assert wording.percent(value) not in ("0%", "100%")


def test_lists_and_long_names():
    assert [wording.series("abcdefg"[:size], 3) for size in (0, 1, 2, 4, 7)] == [
        *("", "a", "a and b", "a, b, c and d", "a, b, c and 4 more")
    ]
    assert wording.shortened("a" * 100 + " two") != wording.shortened("a" * 100 + " one")
    assert len(wording.shortened("a" * 100)) == 60


@seeded
@given(chances, chances)
def test_the_split_of_e_is_each_sides_mean_gain_over_both_orders_of_fixing(p_soldier, p_materiel):
    gains = [0.0, 0.0]
    for order in itertools.permutations(range(2)):
        sides = [p_soldier, p_materiel]
        for side in order:
            before, sides[side] = sides[0] * sides[1], 1
            gains[side] += (sides[0] * sides[1] - before) / 2
    split = shortfall.of_effectiveness(
        SimpleNamespace(p_soldier=p_soldier, p_materiel=p_materiel, e=p_soldier * p_materiel)
    )
    assert [split.soldiers, split.materiel] == pytest.approx(gains, abs=1e-12)
    whole, parts = shortfall.in_whole_parts(split)
    assert sum(parts) == whole
    assert parts == pytest.approx([share * whole for share in split], abs=1)


@seeded
@given(st.lists(chances, min_size=1, max_size=4))
def test_a_zoomed_scale_holds_its_dots_and_stays_a_probability(values):
    ticks = Scale.around("", map(Dot, values)).ticks
    assert 0 <= ticks[0] <= min(values) + 1e-9
    assert max(values) - 1e-9 <= ticks[-1] <= 1
    assert ticks[-1] - ticks[0] >= 0.0999
