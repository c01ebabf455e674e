"""Questionnaires' scores as the run left them."""

from manprint.report.forms.sheets import Column, Sheet
from manprint.report.results import Results

_RATED = [Column(name, name.capitalize()) for name in ("scale", "condition", "task", "design")]


def survey_sheets(results: Results) -> list[Sheet]:
    """None for a study with no questionnaires."""
    scores = Sheet(
        "Questionnaires",
        "Questionnaires' scores",
        "Each is the mean, or the median, of the soldiers' own scores. These are values, and not formulas.",
        [
            *(*_RATED, Column("statistic", "Statistic"), Column("participants", "Soldiers", "count")),
            Column("value", "Score", "amount"),
            Column("ci_low", f"{results.interval_name}, from", "amount"),
            Column("ci_high", "to", "amount"),
        ],
    )
    forms = Sheet(
        "Respondents",
        "The score of each filled questionnaire",
        "Each is scored by its scale's own rule. These are values, and not formulas.",
        [*_RATED, Column("participant", "Participant"), Column("score", "Score", "amount")],
    )
    for sheet, table in ((scores, "survey_scores"), (forms, "soldier_survey_scores")):
        for row in results.rows(table):
            sheet.add(vars(row))
    return [scores, forms] if scores.lines else []
