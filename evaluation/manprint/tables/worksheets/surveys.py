"""Answers to questionnaires."""

from manprint.tables.declaration import Table, amount, count, number, text
from manprint.tables.worksheets.handbook import SOURCE

SURVEYS = Table(
    "surveys",
    "Answers to questionnaires: typed with one row per respondent, and kept with one row per item",
    (
        text("participant", "The participant's identifier; `respondent 1` and so on if the sheet has none"),
        text("task", "The task that was rated, if not the whole system"),
        text("condition", "The test condition, if recorded"),
        text("design", "The design or prototype that was rated"),
        text("data_set", "Blank for the test itself. Rows that name a data set stay out of verdicts"),
        count("response", "The same for all the answers of one filled questionnaire"),
        text("scale", "The questionnaire"),
        text("item", "The item"),
        number("answer", "The answer as given, before any reversing; null if skipped"),
        amount("weight", "For NASA-TLX: the item's wins in the pairings"),
        *SOURCE,
    ),
    keeps_other_columns=True,
)
