"""Small studies to put questions to."""

from dataclasses import replace
from functools import cache

import pandas as pd

from manprint.analyses import Evidence
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.loading.files import built_in_projection
from manprint.study.settings import StudySettings
from tests.helpers import example_study, example_tables, fitted_example
from tests.synthetic import study_of

HOURS = {"total_hours": 1000, "operating_hours": 200, "aldt_hours": 50}


@cache
def example(name):
    """An example study with the projection as its only model."""
    study, fitted = example_study(name), fitted_example(name)
    return Evidence(study, example_tables(name), fitted, (built_in_projection(fitted, study.settings),))


def evidence_of(sheets=None, models=(), **settings):
    """Times are in minutes. Every condition's materiel works half the time unless the settings say otherwise."""
    settings = {"name": "test", "time_unit": "minutes", "materiel": {"day": 0.5}} | settings
    study = study_of(sheets or {}, StudySettings.model_validate(settings))
    tables = measure(study) | fit(study)
    return Evidence(study, tables, FittedParameters.from_tables(tables), tuple(models))


def at_confidence(evidence, confidence):
    settings = evidence.study.settings.model_copy(update={"confidence": confidence})
    return replace(evidence, study=replace(evidence.study, settings=settings))


def trials(successes, out_of=10, task="Aim", condition="day", first=0, **columns):
    """One soldier for each count of successes."""
    return pd.DataFrame(
        {"participant": f"S{first + number}", "task": task, "condition": condition, "success": trial < count, **columns}
        for number, count in enumerate(successes)
        for trial in range(out_of)
    )


def repairs(successes, minutes, out_of=10, mode="Jam", first=0, **columns):
    """One maintainer for each count of repairs that worked, and each time."""
    place = {"equipment": "Gun", "failure_mode": mode, **columns}
    return pd.DataFrame(
        {"participant": f"M{first + number}", "fault_correction": time, "operates": trial < count, **place}
        for number, (count, time) in enumerate(zip(successes, minutes, strict=True))
        for trial in range(out_of)
    )


def rates(**counts):
    return [{"equipment": "Gun", "activity": mode, "count": count} for mode, count in counts.items()]


def whole_system(frame):
    return frame[frame["item"].isna()]


def notes(tables):
    return "\n".join(tables["analysis_notes"]["message"])
