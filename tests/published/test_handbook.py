"""Lowry and Seaver (1988), recomputed from the printed tables without rounding. docs/validation.md has the errata."""

import pytest

from tests.helpers import example_tables, one_row


@pytest.fixture(scope="module")
def tables():
    return example_tables("manpack")


@pytest.mark.parametrize(
    ("condition", "p_soldier", "e"), [("normal", 0.57855, 0.460034), ("degraded", 0.52374, 0.346794)]
)
def test_effectiveness(tables, condition, p_soldier, e):
    row = one_row(tables["effectiveness"], condition=condition)
    assert (row.p_soldier, row.e) == pytest.approx((p_soldier, e), abs=5e-7)


def test_mean_of_the_soldiers_products_stands_beside_the_product_of_means(tables):
    assert one_row(tables["effectiveness"], condition="normal").p_soldier_joint == pytest.approx(0.58663, abs=5e-6)


def test_availability(tables):
    row = one_row(tables["availability"], condition="all")
    assert (row.tcm, row.tpm, row.p_m, row.a_m) == pytest.approx((162.45367, 0, 0.26240, 0.71391), abs=5e-6)
    assert row.st == pytest.approx(3676.356, abs=5e-4)
    assert row.st_i == pytest.approx(964.7, abs=0.05)
    assert row.a_o == pytest.approx((485.19 + 3676.356) / 4478)


def test_printed_tcm_comes_from_rounding_each_repair_time_first(tables):
    repairs = tables["corrective_performance"]
    assert (repairs.cm_hours.round(2) * repairs.frequency).sum() == pytest.approx(162.32)


def test_summaries_get_a_reason_in_place_of_an_interval(tables):
    assert one_row(tables["effectiveness"], condition="normal").ci_low < 0.46
    for row in (
        one_row(tables["effectiveness"], condition="degraded"),
        one_row(tables["availability"], condition="all"),
    ):
        assert row[["ci_low", "ci_high"]].isna().all()
        assert "only a summary" in row.interval_note


@pytest.mark.parametrize(
    ("response", "predictor", "slope", "intercept", "r", "p_value"),
    [
        ("p_m", "EL", -0.009123, 1.2555, -0.8841, "0.0036"),
        ("p_m", "ST", -0.010610, 1.4165, -0.9746, "0.00004"),
        ("p_m", "GT", -0.006263, 0.9505, -0.5156, "0.191"),
        ("repair_time/RPU/BIT", "EL", -0.011738, 3.4309, -0.8146, "0.0138"),
        ("repair_time/RPU/BIT", "ST", -0.014405, 3.7202, -0.9475, "0.00035"),
        ("repair_time/RPU/BIT", "GT", -0.008149, 3.0485, -0.4804, "0.228"),
        ("repair_time/RPU/Satellite loss", "EL", -0.016863, 4.2252, -0.8313, "0.0105"),
        ("repair_time/RPU/Satellite loss", "ST", -0.020843, 4.6569, -0.9738, "0.00004"),
        ("repair_time/RPU/Satellite loss", "GT", -0.012675, 3.7824, -0.5307, "0.176"),
    ],
)
def test_regressions_of_table_4_1(tables, response, predictor, slope, intercept, r, p_value):
    row = one_row(tables["regressions"], response=response, predictor=predictor, model="linear")
    assert row.n == 8
    assert row.slope == pytest.approx(slope, abs=5e-7)
    assert (row.intercept, row.r) == pytest.approx((intercept, r), abs=5e-5)
    assert f"{row.p_value:.{len(p_value) - 2}f}" == p_value


def test_training_hours_of_table_4_6_as_printed(tables):
    row = one_row(tables["regressions"], response="training_hours", predictor="ST", model="linear")
    assert (row.intercept, row.slope, row.r) == pytest.approx((77.170, -0.31618, -0.7599), rel=1e-4)
