"""Detail tables of the `mission` model."""

from manprint.tables.declaration import Table, amount, interval, probability, text
from manprint.tables.models import detail_table

CAUSES = ("down", "busy", "undetected", "inaccurate", "late", "broke")
"""Why a task fails. Where several hold, the first in this order is given."""

MISSION_AVAILABILITY = detail_table(
    "mission_availability",
    "Point availability at 51 even times from the start of the mission to its end",
    text("method", "As in model_results", required=True),
    amount("time", "Time since the mission began", "hours", required=True),
    probability("availability", "Chance that the system is up at that time", required=True),
    *interval("the availability"),
)
MISSION_CAUSES = detail_table(
    "mission_causes",
    "Why simulated missions failed: what went wrong with the first task that failed",
    text(
        "cause",
        "The system was `down` or `busy` when the task arrived; the task went `undetected`, was `inaccurate` or was "
        "`late`; or the system `broke` during it",
        required=True,
        choices=CAUSES,
    ),
    probability("probability", "Chance that a mission fails for this cause; these add up to 1 - se1", required=True),
    *interval("the probability"),
    probability("share", "Share of the failed missions; null if none failed"),
)

TABLES: tuple[Table, ...] = (MISSION_AVAILABILITY, MISSION_CAUSES)
