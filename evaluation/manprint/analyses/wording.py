"""A measure in a decision maker's words, fit to open a sentence."""

from manprint.measures.operator_tables import percentile_share
from manprint.models.loading.files import PROJECTION, Model
from manprint.vocabulary import WHOLE_TEST

_OF_THE_SYSTEM = {
    "e": "Effectiveness (E)",
    "timed_e": "Effectiveness (E) within the time limits",
    "p_soldier": "The operators' chance of success (P_soldier)",
    "p_soldier_joint": "One soldier's chance of getting every task right",
    "p_materiel": "The materiel's chance of success (P_materiel)",
    "a_m": "Availability (A_M)",
    "a_o": "Conventional availability (A_o)",
    "p_m": "The chance of an unnoticed bad repair (P_m)",
    "tcm": "Total repair time in hours",
    "tpm": "Total preventive maintenance time in hours",
    "repair_time": "The mean repair time in hours",
    "failure_rate": "The failure rate per calendar hour",
    "operating_failure_rate": "The failure rate per operating hour",
    "training_hours": "The mean training time in hours",
}
_OF_AN_ITEM = {
    "p_success": "The chance of success at {}",
    "mean_time_s": "The mean time in seconds for {}",
    "median_time_s": "The median time in seconds for {}",
    "p_eventual": "The chance of success by any attempt at {}",
    "cm_hours": "The mean time in hours to repair {}",
    "pmt_hours": "The mean time in hours for {}",
    "p_m": "The chance of an unnoticed error in {}",
    "tcm": "The total time in hours to repair {}",
    "tpm": "The total time in hours for {}",
}
_OF_A_MISSION = {
    "se1": "The chance that no task of a mission fails (SE1)",
    "se2": "Mission effectiveness (SE2)",
    "se3": "The chance that a mission with tasks succeeds (SE3)",
}
WHOLES = ("force", "system", "crew")


def of_test(measure: str, condition: str | None = None, item: str | None = None) -> str:
    if item and (share := percentile_share(measure)):
        words = f"The time in seconds within which {share:.0%} of trials of “{item}” end"
    elif item:
        words = _OF_AN_ITEM.get(measure, f"The figure “{measure}” for {{}}").format(f"“{item}”")
    else:
        words = _OF_THE_SYSTEM.get(measure, f"The figure “{measure}”")
    return words if condition in (None, WHOLE_TEST) else f"{words} under “{condition}”"


def of_model(measure: str, entity: str | None, model: Model, case: str | None) -> str:
    """`case` is None where there is no need to name it."""
    name = measure.replace("_", " ")
    if model.kind == PROJECTION:
        words = of_test(measure, condition=entity)
    elif measure in _OF_A_MISSION:
        words = _OF_A_MISSION[measure]
    elif entity in WHOLES:
        words = f"The {entity}'s {name}"
    else:
        words = f"The {name} of “{entity}”" if entity else f"The {name}"
    return f"{words} in {f'case “{case}” of ' if case else ''}the model “{model.name}”"
