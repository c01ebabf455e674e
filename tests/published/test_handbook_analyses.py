"""Chapter IV of Lowry and Seaver (1988), recomputed without the handbook's rounding at each step."""

from dataclasses import replace

import pytest

from manprint import analyses
from manprint.fits.stage import fit
from tests.analyses.studies import at_confidence, example
from tests.helpers import one_row


def printed(value, places=4):
    return pytest.approx(value, abs=0.51 * 10**-places)


@pytest.mark.parametrize(
    ("composite", "a_m"), [("EL", [0.5710, 0.6466, 0.7225, 0.7987]), ("ST", [0.5484, 0.6364, 0.7247, 0.8135])]
)
def test_table_4_3_availability_by_mean_score(composite, a_m):
    rows = analyses.predict_manpower(example("manpack").asking(manpower={"composites": composite}))
    assert list(rows["manpower_predictions"]["score"]) == [90, 100, 110, 120]
    assert list(rows["manpower_predictions"]["a_m"]) == printed(a_m)


def test_st_predicts_availability_as_el_does_and_gt_does_not():
    rows = analyses.predict_manpower(example("manpack").asking(manpower={"tolerance": 0.15}))["composite_substitutes"]
    assert one_row(rows, composite="EL", substitute="ST")["stands_in"] == "yes"
    assert "does not show that A_M rises with GT" in one_row(rows, composite="EL", substitute="GT")["reason"]


def test_tables_4_4_and_4_5_mental_categories_and_their_mixes():
    rows = analyses.compare_categories(example("manpack"))["category_performance"].query("measure == 'e'")
    categories, mixes = rows[~rows["is_mix"]], rows[rows["is_mix"]]
    assert list(categories["category"]) == ["I/II", "IIIA", "IIIB", "IV"]
    assert list(categories["participants"]) == [2, 5, 2, 1]
    assert list(categories["value"]) == printed([0.6730, 0.4727, 0.3863, 0.1969])
    assert list(mixes["value"]) == printed([0.5293, 0.5488, 0.5687, 0.5889, 0.6094])
    assert rows["ci_low"].isna().all() and rows["interval_note"].str.contains("only a summary").all()


def test_table_4_6_as_printed():
    tables = analyses.predict_training(example("manpack"))
    needs = tables["training_needs"]
    assert list(needs["hours"]) == printed(list(77.170 - 0.31618 * needs["score"]), 2)
    assert one_row(tables["training_correlations"], variable="ST")["r"] == printed(-0.7599)


def test_tables_4_7_and_4_8_need_soldier_12_at_40_hours():
    evidence = example("manpack")
    personnel = evidence.study.tables["personnel"].copy()
    personnel.loc[personnel["participant"] == "12", "training_hours"] = 40
    study = replace(evidence.study, tables=evidence.study.tables | {"personnel": personnel})
    tables = analyses.predict_training(replace(evidence, study=study, tables=fit(study)))
    needs = tables["training_needs"]
    assert list(needs["hours"]) == printed(list(78.894 - 0.34081 * needs["score"]), 2)
    # The handbook rounds the line to 78.8 - 0.34 ST, and has no row for 110.
    assert list(needs["hours"].drop(4)) == pytest.approx([48.2, 46.5, 44.8, 43.1, 39.7, 38.0, 36.3], abs=0.051)
    assert one_row(tables["training_correlations"], variable="ST")["r"] == printed(-0.9011)
    assert one_row(tables["course_scores"], course_hours=40)["score"] == pytest.approx(115, abs=1)


def test_table_4_9_two_designs():
    rows = analyses.compare_designs(at_confidence(example("manpack"), 0.95))["design_comparisons"]
    row = one_row(rows, measure="p_success", baseline_design="Contractor X", design="Contractor Y")
    assert row["pairs"] == 10
    figures = row[["baseline", "value", "change", "ci_low", "ci_high"]]
    assert list(figures) == printed([0.6992, 0.8330, 0.1300, 0.1112, 0.1488])


def test_initialisation_raised_to_92_per_cent():
    rows = analyses.change_tasks(example("manpack"))["task_changes"].set_index("measure")
    assert list(rows.loc[["p_soldier", "e"], "value"]) == printed([0.76038, 0.60462], 5)
    assert list(rows.loc[["p_success", "p_soldier", "e"], "change"]) == printed([0.22, 0.18, 0.14], 2)


def test_table_4_12_hazard_removed():
    rows = analyses.remove_hazards(example("manpack"))["hazard_effects"].query("trials == 'untouched'")
    assert [one_row(rows, measure=name)["value"] for name in ("p_soldier", "e")] == printed([0.58926, 0.46855], 5)


def test_table_4_13_backup_operator():
    rows = analyses.mix_in_backups(example("manpack"))["backup_effects"]
    mixed, alone = (
        [one_row(rows, soldiers=soldiers, measure=name)["value"] for name in ("p_soldier", "e")]
        for soldiers in ("mixed", "backup")
    )
    assert mixed == printed([0.57469, 0.45697], 5)
    assert alone == pytest.approx([0.26, 0.21], abs=0.006)
    assert list(rows.query("soldiers == 'mixed'")["value"][:4]) == printed([0.697, 0.949, 0.870, 0.999], 3)


def test_the_high_drivers_are_those_that_the_handbook_names():
    rows = analyses.rank_drivers(example("manpack"))["high_drivers"]
    assert one_row(rows, condition="normal", rank=1)["item"] == "Initialise"
    repairs = rows[rows["kind"] == "failure mode"].assign(time=rows["gain"] - rows["gain_from_errors"])
    assert set(repairs.nlargest(2, "time")["item"]) == {"RPU/BIT", "RPU/Satellite loss"}
