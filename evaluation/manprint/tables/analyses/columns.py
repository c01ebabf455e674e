"""Columns that several of the analyses' tables have."""

from manprint.tables.declaration import probability, text

CONDITION = text("condition", "The test condition; `all` is the whole test", required=True)
DATA_SET = text("data_set", "The side data set; null for the test itself")
SHARE_ELIGIBLE = probability("share_eligible", "Share of recruits who score at least this")
NOTE = text("note", "What a reader should know about this row")
FIGURE = (
    CONDITION,
    text(
        "measure",
        "`e`, `p_soldier`, `a_m` or `p_m`; for one item, `p_success`, `mean_time_s`, `p_m`, `cm_hours` or `pmt_hours`",
        required=True,
    ),
    text("item", "The task, or the maintenance activity as EQUIPMENT/ACTIVITY; null for the whole system"),
)
