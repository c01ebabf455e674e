import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.replication.draws import Draws
from manprint.study.population import Population
from manprint.study.settings import StudySettings
from manprint.tables import CATALOGUE
from manprint.worksheets.intake import read_study
from tests import synthetic
from tests.helpers import example_tables, fitted_example, one_row, outside_data
from tests.synthetic import TRUTH, study_of, worksheets


def test_the_example_is_what_the_generator_writes():
    for name, sheet in synthetic.example_worksheets().items():
        assert (synthetic.FOLDER / "worksheets" / f"{name}.csv").read_text() == synthetic.csv_text(sheet)


def test_a_large_test_recovers_the_generators_truth():
    sheets = worksheets(7, operators=400, maintainers=400)
    sheets["personnel"] = sheets["personnel"][["participant", "ST", "training_hours"]]
    table = fit(study_of(sheets))["fitted_parameters"].set_index("name")
    marginal_slope = np.diff(special.logit([TRUTH.p_success("Load keys", "day", score) for score in (95, 115)]))[0] / 20
    for name, true, scale in [
        ("p_success/day/Load keys/ST/slope", marginal_slope, float),
        ("task_time/day/Set up/ST/slope", TRUTH.time_slope, float),
        ("repair_time/ST/slope", TRUTH.time_slope, float),
        ("p_success/night/Set up", TRUTH.p_success("Set up", "night"), special.logit),
        ("repair_time/Antenna/Broken lead", TRUTH.hours(48), np.log),
        ("task_time/day/Set up/log_sd", np.linalg.norm([0.008 * 14, 0.12, 0.35]), np.log),
    ]:
        assert scale(table.estimate[name]) == pytest.approx(scale(true), abs=3.5 * table.standard_error[name]), name
    assert table.ci_high["p_m/ST/slope"] < 0


@pytest.mark.parametrize("example", ["manpack", "field-test"])
def test_draws_reproduce_each_parameters_interval(example):
    draws = Draws(fitted_example(example), count=4000)
    rows = example_tables(example)["fitted_parameters"].query("sampling in ('t', 'gamma', 'bound')")
    assert len(rows) > 20
    for row in rows.itertuples():
        drawn = draws.mean(row.name)[1:]
        tails = [np.mean(drawn < row.ci_low), np.mean(drawn > row.ci_high)]
        assert max(tails) == pytest.approx(0.05, abs=0.016) or row.scale == "logit", row.name
        assert max(tails) < 0.066, row.name


def test_only_the_baselines_p_soldier_follows_the_regression_of_p_soldier():
    fitted = fitted_example("field-test")
    assert (fitted["p_soldier/day"].response, fitted["p_soldier/night"].response) == ("p_soldier", None)


def test_loadings_carry_the_covariance_of_intercept_and_slope():
    tables = example_tables("manpack")
    loadings = tables["parameter_loadings"].pivot(index="name", columns="source", values="loading").fillna(0)
    expected = one_row(tables["regressions"], response="p_m", predictor="ST", model="logit").covariance
    assert loadings.loc["p_m/ST/intercept"] @ loadings.loc["p_m/ST/slope"] == pytest.approx(expected)


def test_p_values_are_adjusted_over_all_straight_lines():
    lines = example_tables("manpack")["regressions"].query("model == 'linear' and status == 'ok'")
    assert lines.p_adjusted.tolist() == pytest.approx(stats.false_discovery_control(lines.p_value))


def test_a_separated_fit_feeds_no_model_unnoticed():
    people = [f"S{number}" for number in range(6)]
    trials = {"participant": people, "task": "Aim", "condition": "day", "success": [False] * 2 + [True] * 4}
    tables = fit(study_of({"operator_trials": trials, "personnel": {"participant": people, "ST": range(90, 120, 5)}}))
    notes = " ".join(tables["fit_notes"].message)
    assert "No prediction uses" in notes
    assert "Fewer than 8" in notes
    draws = Draws(FittedParameters.from_tables(tables))
    assert draws.mean("p_success/day/Aim", Population.model_validate({"ST": 120}))[0] == pytest.approx(4 / 6)
    assert "Left as tested" in " ".join(draws.warnings())
    with pytest.raises(ValueError, match="cannot be used"):
        draws.mean("p_success/day/Aim/ST/slope")


def test_an_empty_study_has_every_table():
    study = study_of({}, StudySettings(name="Blank"))
    for name, frame in (measure(study) | fit(study)).items():
        assert CATALOGUE[name].schema().validate(frame).empty


def test_real_repair_times_give_the_published_lognormal():
    hours = pd.read_csv(outside_data("repair", "transceiver_repair_times.csv")).hours
    sheet = {
        "participant": hours.index % 5,
        "equipment": "Set",
        "failure_mode": "Any",
        "fault_correction": hours * 60,
        "operates": True,
    }
    fitted = FittedParameters.from_tables(fit(study_of({"corrective_maintenance": sheet})))
    logs = [fitted[f"repair_time/Set/Any/{term}"].estimate for term in ("log_mean", "log_sd")]
    assert logs == pytest.approx([0.6584, 1.1140], abs=5e-5)


def test_real_trials_laid_out_as_a_study(tmp_path):
    """Baayen's lexical decisions. They have no aptitude scores, so each person gets a made-up one."""
    data = pd.read_csv(outside_data("trials", "lexdec.csv"))
    trials = pd.DataFrame(
        {
            "participant": data.Subject,
            "task": "Decide",
            "success": data.Correct == "correct",
            "time": np.exp(data.RT) / 1000,
        }
    )
    people = trials.groupby("participant").agg(rate=("success", "mean"), time=("time", "mean"))
    people["ST"] = np.random.default_rng(0).normal(100, 15, len(people)).round()
    (tmp_path / "worksheets").mkdir()
    (tmp_path / "study.yaml").write_text("name: Words\ntime_unit: seconds\n")
    trials.to_csv(tmp_path / "worksheets" / "operator_trials.csv", index=False)
    people["ST"].to_csv(tmp_path / "worksheets" / "personnel.csv")
    study = read_study(tmp_path)
    task = one_row(measure(study)["task_performance"])
    assert (task.participants, task.p_success, task.mean_time_s) == pytest.approx((21, 1594 / 1659, people.time.mean()))
    regressions = fit(study)["regressions"]
    assert set(regressions.status) == {"ok"}
    line, expected = (
        one_row(regressions, response="p_soldier", model="linear"),
        stats.linregress(people.ST, people.rate),
    )
    assert (line.slope, line.p_value) == pytest.approx((expected.slope, expected.pvalue))
