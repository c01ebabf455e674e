"""The forms with a row for each trial, repair or preventive action."""

from manprint.tables.worksheets import handbook as tables
from manprint.vocabulary import REPAIR_STEPS
from manprint.worksheets.layout.fields import (
    CONDUCT,
    CONTEXT,
    DELAY,
    EQUIPMENT,
    FAILURE_MODE,
    MAINTENANCE_TYPE,
    OPERATES,
    PARTICIPANT,
    PERSON,
    STEPS,
    SUCCESS,
    TASK,
    TIME,
)
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.rules.times import warn_of_long_times, warn_of_mixed_units
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup

_WHO = (*PERSON, "crew")
_REPAIR_TIME = TIME.also("(?:total|whole|active)?repair(?:time|duration)|timetorepair|ttr")


def _check_trials(sheets: list[Sheet], setup: Setup) -> None:
    warn_of_mixed_units(of_forms(sheets, OPERATOR_TRIALS))
    warn_of_long_times(of_forms(sheets, OPERATOR_TRIALS))
    for sheet in of_forms(sheets, OPERATOR_TRIALS):
        is_both = (sheet.numbers("timed_out") == 1) & (sheet.numbers("success") == 1)
        sheet.report("success").warn(is_both, "counted as a success, though the trial was stopped unfinished")


def _check_repairs(sheets: list[Sheet], setup: Setup) -> None:
    warn_of_long_times(repairs := of_forms(sheets, CORRECTIVE_MAINTENANCE))
    for sheet in repairs:
        sheet.report().warn(~sheet.is_timed & sheet.is_sound, "neither the repair nor any step of it has a time")


OPERATOR_TRIALS = Form(
    tables.OPERATOR_TRIALS,
    "^(?!.*summar).*operators?(?:trial|performance)",
    (PARTICIPANT, TASK),
    (SUCCESS, TIME, *CONDUCT, *CONTEXT),
    (_WHO, ("task",), ("success", "time")),
    outcome=SUCCESS,
    check=_check_trials,
)
CORRECTIVE_MAINTENANCE = Form(
    tables.CORRECTIVE_MAINTENANCE,
    "^(?!.*(?:summar|rate|total)).*correctivemaint",
    (PARTICIPANT, EQUIPMENT, FAILURE_MODE),
    (*STEPS, _REPAIR_TIME, OPERATES, DELAY, *CONDUCT, *CONTEXT),
    (_WHO, ("equipment",), ("failure_mode",), ("time", *REPAIR_STEPS)),
    outcome=OPERATES,
    check=_check_repairs,
)
PREVENTIVE_MAINTENANCE: Form = Form(
    tables.PREVENTIVE_MAINTENANCE,
    "^(?!.*(?:summar|rate|total)).*prevent(?:at)?ivemaint",
    (PARTICIPANT, EQUIPMENT, MAINTENANCE_TYPE),
    (TIME, OPERATES, *CONDUCT, *CONTEXT),
    (_WHO, ("equipment",), ("maintenance_type",), ("operates", "time")),
    outcome=OPERATES,
    check=lambda sheets, setup: warn_of_long_times(of_forms(sheets, PREVENTIVE_MAINTENANCE)),
)
