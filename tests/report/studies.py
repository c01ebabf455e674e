"""Studies of every shape that the report and the workbook must cope with."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from manprint.shipped import EXAMPLE_STUDIES
from manprint.study.settings import StudySettings
from tests.helpers import example_study
from tests.report.databases import evaluated
from tests.synthetic import study_of, worksheets

HOURS = {"total_hours": 6000, "operating_hours": 1500, "aldt_hours": 240, "usage": {"miles": 9000}}
MARKING = 'SECRET // R&D &P </style><script>alert("x")</script>'
HOSTILE = {
    "Set up": "<script>alert(1)</script>",
    "Load keys": "=1+1",
    "Send report": "$x$ and $\\frac{",
    "Change battery": "电池更换 החלפת סוללה 🙂",
    "day": "'); DROP TABLE runs; --",
    "night": '"><img src=x onerror=alert(1)>',
    "Transceiver": "<r><t>rich</t></r>",
    "Handset": "{=SUM(A1)}",
    "No output": "W" * 300,
    "Frequency drift": "@cmd|'/c calc'!A0 " + "a very long name " * 12,
    "Weekly service": "http://example.com/{{ 7 * 7 }}",
    "O01": "007",
}
SLOW_ANALYSES = ("test_sizing", "sample_fitness", "categories", "time_standards")
NO_MODEL_FILES = Path(__file__).parent


def settings(**given):
    return StudySettings.model_validate({"name": "A test", "time_unit": "minutes"} | given)


def _small(**sizes):
    sheets = worksheets(5, **{"operators": 8, "maintainers": 8, "trials": 6, "repairs": 2} | sizes)
    sheets["personnel"] = sheets["personnel"].drop(columns=["EL", "GT", "afqt"])
    return sheets


def blank():
    return study_of({}, settings())


def operators_only():
    return study_of({"operator_trials": _small()["operator_trials"].drop(columns="time")}, settings())


def maintenance_without_rates():
    return study_of({"corrective_maintenance": _small()["corrective_maintenance"]}, settings())


def one_participant():
    given = settings(
        materiel={"day": 0.9}, availability=HOURS, requirements=[{"name": "R", "measure": "a_m", "at_least": 0.5}]
    )
    return study_of(_small(operators=1, maintainers=1), given)


def flawless():
    sheets = _small()
    sheets["operator_trials"]["success"] = True
    for name in ("corrective_maintenance", "preventive_maintenance"):
        sheets[name]["operates"] = True
    return study_of(sheets, settings(materiel={"day": 1, "night": 1}, availability=HOURS))


def hopeless():
    sheets = _small()
    sheets["operator_trials"]["success"] = False
    sheets["corrective_maintenance"]["operates"] = False
    del sheets["preventive_maintenance"], sheets["maintenance_rates"]
    return study_of(sheets, settings(materiel={"day": 0.9}, availability=HOURS | {"rows_are_failures": True}))


def summaries_only():
    tasks = {"task": ["Aim", "Fire", "Aim"], "condition": ["dry", "dry", "wet"], "p_success": [0.8, 0.95, 0.6]}
    repairs = {"equipment": "Gun", "failure_mode": ["Jam", "Crack"], "p_success": [0.9, 0.7]}
    repairs |= {"time": [30, None], "preparation": [None, 5], "checkout": [None, 50]}
    rates = {
        "equipment": "Gun",
        "activity": ["Jam", "Jam", "Crack"],
        "count": [4, 9, 2],
        "per_hours": [1000, 2000, None],
    }
    sheets = {"operator_summary": tasks, "corrective_summary": repairs, "maintenance_rates": rates}
    return study_of(sheets, settings(materiel={"dry": 0.9, "wet": 0.8}, baseline_condition="dry", availability=HOURS))


def hostile():
    sheets = _small()
    repairs = sheets["corrective_maintenance"]
    # The last failure mode is not tested by night, so that the baseline lends it.
    by_night = (np.arange(len(repairs)) % 2 == 1) & (repairs["equipment"] != "Antenna")
    repairs["condition"] = np.where(by_night, "night", "day")
    day, night = HOSTILE["day"], HOSTILE["night"]
    given = settings(
        name="</title><script>alert(2)</script> " + "Überlang " * 9,
        description='=HYPERLINK("http://example.com") \u202e reversed \x07',
        marking=MARKING,
        synthetic=True,
        baseline_condition=day,
        materiel={day: {"+1": 0.95, "<b>": 0.9}, night: 0.8},
        availability=HOURS,
        requirements=[{"name": "<i>Ready</i>", "measure": "a_m", "at_least": 0.5}],
    )
    return study_of({name: sheet.replace(HOSTILE) for name, sheet in sheets.items()}, given)


def large(soldiers=500, tasks=60, conditions=7):
    """Every soldier does the first task; eight do the others, of which only the first is tested everywhere."""
    cells = [(soldier, 0, 0) for soldier in range(soldiers)]
    cells += [(soldier, task, 0) for soldier in range(8) for task in range(1, tasks)]
    cells += [(soldier, 1, condition) for soldier in range(8) for condition in range(1, conditions)]
    trials = pd.DataFrame(
        [(f"S{soldier}", f"Task {task}", f"Weather {condition}") for soldier, task, condition in cells] * 5,
        columns=["participant", "task", "condition"],
    )
    trials["success"] = np.random.default_rng(1).random(len(trials)) < np.where(trials["task"] == "Task 0", 0.7, 0.99)
    materiel = {f"Weather {condition}": 0.9 for condition in range(conditions)}
    needs = [
        {"name": f"Need {at}", "measure": "e", "condition": name, "at_least": 0.05} for at, name in enumerate(materiel)
    ]
    return study_of(
        {"operator_trials": trials}, settings(materiel=materiel, baseline_condition="Weather 0", requirements=needs)
    )


def demanding():
    """More than page one can hold: many requirements and conditions, with long names, under a long head."""
    sheets, conditions = _small(), [f"Weather {at}, with the visor down and in full protective gear" for at in range(5)]
    trials = sheets["operator_trials"].query("condition == 'day'")
    sheets["operator_trials"] = pd.concat(
        trials.assign(condition=name)[(trials["task"] != "Set up") | (at == 0)] for at, name in enumerate(conditions)
    )
    needs = [
        {
            "name": f"{level} of all MISSIONS MUST SUCCEED in {name}",
            "measure": "e",
            "condition": name,
            "at_least": level,
        }
        for name in conditions
        for level in (0.1, 0.6, 0.95)
    ]
    head = {"name": "Operational test of the new vehicle radio, " * 2, "description": "Much was tested. " * 40}
    given = {"materiel": dict.fromkeys(conditions, 0.9), "availability": HOURS, "requirements": needs}
    return study_of(
        sheets, settings(**head, **given, marking=MARKING, synthetic=True, baseline_condition=conditions[0])
    )


EXAMPLES = ("manpack", "field-test")
ODD = {
    make.__name__: make
    for make in (
        blank,
        operators_only,
        maintenance_without_rates,
        one_participant,
        flawless,
        hopeless,
        summaries_only,
        hostile,
        large,
        demanding,
    )
}
NAMES = (*EXAMPLES, *ODD)


@cache
def evaluation(name):
    """A study and its tables. They are shared between tests: do not change them."""
    if name in EXAMPLES:
        return example_study(name), evaluated(example_study(name), EXAMPLE_STUDIES / name)
    study, folder = ODD[name](), NO_MODEL_FILES if name in ("operators_only", "summaries_only") else None
    return study, evaluated(
        study, folder, without=SLOW_ANALYSES if name in ("large", "demanding", "hopeless", "flawless") else ()
    )
