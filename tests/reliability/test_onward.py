"""From the log into A_M, the fitted parameters and a fleet."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from manprint.errors import InputError
from manprint.report.page import write_report
from manprint.report.workbook import write_workbook
from manprint.tables import CATALOGUE
from manprint.worksheets.intake import read_study
from tests.helpers import model_from, one_row, solved
from tests.reliability.logs import EXPOSURE, evidence_of, judged, write_study
from tests.report.databases import evaluated, write_database

LOG = """
    system,class,equipment,failure_mode,time,delay,operates
    A,SA,Engine,Stall,2,10,yes
    A,EFF,Engine,Stall,4,6,no
    B,NEFF,Radio,Freeze,1,3,yes
    B,EFF,Radio,Freeze,3,1,yes
    B,no test,Radio,Freeze,50,50,no
"""
HOURS = "availability: {total_hours: 2000, operating_hours: 800}"
REPAIRS = "participant,equipment,failure_mode,time,operates\nM1,Engine,Stall,7,yes\nM2,Engine,Stall,9,yes\n"
RATES = "equipment,activity,count\n"


def whole_test(evidence):
    return one_row(evidence.tables["availability"], condition="all")


def test_the_log_alone_gives_a_m(tmp_path):
    evidence = evidence_of(tmp_path, HOURS, incidents=LOG, exposure=EXPOSURE)
    row = whole_test(evidence)
    assert row[["tcm", "taldt", "p_m"]].tolist() == approx([10, 20, 0.25])
    assert row["ci_low"] < row["a_m"] == approx((800 + 0.75 * 1170) / 2000)
    assert judged(evidence, "a_m", at_least=0.4)[["verdict", "provisional"]].tolist() == ["met", False]
    assert evidence.tables["measure_notes"].empty and evidence.tables["fit_notes"].empty


@pytest.mark.parametrize(
    ("settings", "sheets", "tcm", "told"),
    [
        (HOURS, {"corrective_maintenance": REPAIRS}, 2 * 8 + 4, None),
        (HOURS.replace("}", ", rows_are_failures: true}"), {"corrective_maintenance": REPAIRS}, 2 * 8 + 4, None),
        (HOURS, {"maintenance_rates": RATES + "Engine,Stall,2\nRadio,Freeze,2"}, 10, None),
        (HOURS, {"maintenance_rates": RATES + "Engine,Stall,1"}, 3 + 4, "more failures"),
        (HOURS, {"corrective_maintenance": REPAIRS.replace("Stall", "Leak")}, 10, None),
        (
            HOURS,
            {"corrective_maintenance": REPAIRS.replace("Stall", "Dies"), "maintenance_rates": RATES + "Engine,Dies,2"},
            10 + 16,
            "none is in both",
        ),
        (HOURS.replace("800", "400"), {}, 5, None),
    ],
)
def test_a_failure_mode_is_counted_once(tmp_path, settings, sheets, tcm, told):
    row = whole_test(evidence_of(tmp_path, settings, incidents=LOG, exposure=EXPOSURE, **sheets))
    assert row["tcm"] == approx(tcm)
    assert told in row["interval_note"] if told else "log" not in str(row["interval_note"])


@pytest.mark.parametrize(
    ("rates", "told"), [({}, "stands in"), ({"maintenance_rates": RATES + "Engine,Stall,3"}, "among")]
)
def test_a_bare_log_takes_its_repairs_from_the_sheets(tmp_path, rates, told):
    settings, log = HOURS.replace("}", ", aldt_hours: 9}"), "system,class\nA,SA\nA,EFF\nB,EFF\n"
    row = whole_test(
        evidence_of(tmp_path, settings, incidents=log, exposure=EXPOSURE, corrective_maintenance=REPAIRS, **rates)
    )
    assert row["tcm"] == approx(3 * 8) and told in row["interval_note"]


def test_a_fleet_from_a_log_alone_has_the_availability_of_alternating_renewal(tmp_path):
    log = pd.DataFrame({"system": ["A", "B"] * 20, "class": "EFF", "equipment": ["Engine"] * 30 + ["Radio"] * 10})
    log = log.assign(time=np.linspace(1, 3, 40), delay=3)
    evidence = evidence_of(tmp_path, incidents=log, exposure=EXPOSURE)
    assert evidence.tables["measure_notes"].empty
    fleet = {
        "kind": "fleet",
        "duration": 4000,
        "replications": 100,
        "types": {"tank": {"count": 2, "from_study": True}},
    }
    row = one_row(solved(fleet, evidence.fitted)["model_results"], entity="force", measure="availability")
    assert row["value"] == approx(20 / (20 + 2 + 3), abs=0.005)
    assert row["ci_low"] < 0.77 and row["ci_high"] > 0.83


def test_a_model_may_name_a_life_only_if_it_was_fitted(tmp_path):
    log = pd.DataFrame({"system": "A", "hours": [60, 150, 220, 330, 410, 460, 70], "class": "EFF"})
    fitted = evidence_of(
        tmp_path, incidents=log.assign(equipment=["Belt"] * 6 + ["Pump"]), exposure="system,hours\nA,500"
    ).fitted

    def fleet(part):
        life = {"distribution": "weibull", "shape": f"life/{part}/shape", "scale": f"life/{part}/scale"}
        return {
            "kind": "fleet",
            "duration": 3000,
            "replications": 50,
            "types": {"tank": {"parts": {part: {"life": life, "repair": 19}}}},
        }

    row = one_row(solved(fleet("Belt"), fitted)["model_results"], entity="force", measure="availability")
    assert row["ci_low"] < row["value"] == approx(0.8, abs=0.015)
    with pytest.raises(InputError, match="at least 5 failures"):
        solved(fleet("Pump"), fitted)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "sheets",
    [
        {"incidents": LOG},
        {"incidents": "system,class\n"},
        {"incidents": LOG, "corrective_maintenance": REPAIRS, "personnel": "participant,ST,mos\nM1,90,A\nM2,110,B\n"},
    ],
)
def test_every_analysis_the_page_and_the_workbook_bear_a_log(tmp_path, sheets):
    settings = f"""
        {HOURS}
        requirements:
          - {{name: Aborts, measure: mtbsa, at_least: 200, one_sided: 0.8}}
          - {{name: Readiness, measure: a_m, at_least: 0.6}}
    """
    study = read_study(write_study(tmp_path, settings, exposure=EXPOSURE, **sheets))
    tables = evaluated(study, tmp_path)
    for name, rows in tables.items():
        if len(rows):
            CATALOGUE[name].schema().validate(rows)
    database = write_database(tmp_path / "results.duckdb", study.settings, tables)
    write_report(database, tmp_path / "report.html")
    write_workbook(database, tmp_path / "book.xlsx")
    page = (tmp_path / "report.html").read_text()
    assert ("one system abort every 800" if "A,SA" in sheets["incidents"] else "no system abort in 800 hours") in page
    assert not re.search(r"\binf\b|\bnan\b", page)
    assert "operator_trials" not in page
    sheet = openpyxl.load_workbook(tmp_path / "book.xlsx")["Reliability"]
    assert sheet["M6"].value == "=2*J6/CHIINV((1-K6)/2,2*(H6+I6+1))"


def test_a_fleet_does_not_mend_untimed_failures_in_no_time(tmp_path):
    fitted = evidence_of(tmp_path, incidents="system,class\nA,SA\n", exposure=EXPOSURE).fitted
    with pytest.raises(InputError, match="no `time` for any repair"):
        model_from({"kind": "fleet", "duration": 100, "types": {"tank": {"from_study": True}}}, fitted)
    tank = {"from_study": True, "parts": {"system/unspecified": {"repair": 3}}}
    assert model_from({"kind": "fleet", "duration": 100, "types": {"tank": tank}}, fitted).cases
