"""A study is warned of what it lacks only if it set out to give it."""

import pytest

from manprint.analyses.evidence import Evidence
from manprint.analyses.registry import check_analyses
from manprint.fits.parameters import FittedParameters
from tests.report.databases import evaluated
from tests.report.pages import page_of
from tests.report.studies import HOURS, SLOW_ANALYSES, settings
from tests.synthetic import study_of

TRIALS = {"participant": list("ABCDEFGH") * 2, "task": ["Find"] * 8 + ["Send"] * 8, "condition": "all"}
USABILITY = {"operator_trials": TRIALS | {"success": [True, True, True, False] * 4}}


def warnings_and_page(folder, **given):
    study = study_of(USABILITY, settings(**given))
    tables = evaluated(study, without=SLOW_ANALYSES)
    asked = check_analyses(Evidence(study, tables, FittedParameters.from_tables(tables), ()))
    warnings = [*tables["measure_notes"]["message"], *tables["fit_notes"]["message"], *asked]
    return " ".join(warnings), page_of(folder, study.settings, tables)


def test_a_usability_sheet_hears_nothing_of_other_data(tmp_path):
    warnings, page = warnings_and_page(tmp_path)
    assert warnings == ""
    assert list(page.sections) == ["Effectiveness", "Data quality", "Method and provenance", "Terms"]
    assert "A soldier gets every task right about 56 times in 100." in page.summary  # 0.75 squared
    assert [word for word in ("A_M", "aptitude", "materiel", "regression", "Needs") if word in page.text] == []


@pytest.mark.parametrize(
    ("given", "needed"),
    [
        ({"requirements": [{"name": "R", "measure": "e", "at_least": 0.5}]}, "materiel:"),
        ({"requirements": [{"name": "R", "measure": "a_m", "at_least": 0.5}]}, "corrective_maintenance"),
        ({"requirements": [{"name": "R", "measure": "mtbsa", "at_least": 50}]}, "incidents"),
        ({"availability": HOURS}, "corrective_maintenance"),
        ({"analyses": {"training": {"course_hours": 40}}}, "training_hours"),
    ],
)
def test_what_a_stated_question_lacks_is_said(given, needed, tmp_path):
    warnings, page = warnings_and_page(tmp_path, **given)
    assert needed in warnings
    assert needed in page.summary + page.sections["Data quality"].partition("Appendix")[0]
