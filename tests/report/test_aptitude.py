import re

import numpy as np
import pandas as pd

from tests.report.databases import evaluated
from tests.report.pages import page_of
from tests.report.studies import settings
from tests.synthetic import study_of


def test_a_separated_fit_quotes_no_chance_from_the_straight_line(tmp_path):
    people, scores = [f"S{number}" for number in range(10)], np.arange(85, 135, 5)
    trials = pd.DataFrame({"participant": people, "task": "Aim", "condition": "day", "success": scores > 107})
    sheets = {"operator_trials": trials, "personnel": pd.DataFrame({"participant": people, "ST": scores})}
    study = study_of(sheets, settings())
    tables = evaluated(study)
    assert tables["regression_curves"]["value"].min() < 0
    [told] = re.findall("every task right rises with ST.*?estimate", page_of(tmp_path, study.settings, tables).text)
    assert "no figures are given: a score splits the outcomes" in told
    assert not re.search(r"\d", told)
