"""Small synthetic studies with a log."""

import textwrap

import pandas as pd

from manprint.analyses import Evidence, assess_reliability, judge_requirements

EXPOSURE = "system,hours\nA,500\nB,300\n"


def write_study(folder, settings="", **sheets):
    (folder / "worksheets").mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text("name: Log\ntime_unit: hours\n" + textwrap.dedent(settings))
    for name, rows in sheets.items():
        text = rows.to_csv(index=False) if isinstance(rows, pd.DataFrame) else textwrap.dedent(rows).lstrip()
        (folder / "worksheets" / f"{name}.csv").write_text(text)
    return folder


def evidence_of(folder, settings="", **sheets):
    return Evidence.read(write_study(folder, settings, **sheets))


def tables_of(folder, settings="", **sheets):
    evidence = evidence_of(folder, settings, **sheets)
    return evidence.study.tables | evidence.tables | assess_reliability(evidence)


def judged(evidence, measure="mtbsa", **requirement):
    asked = evidence.asking([{"name": "It", "measure": measure, **requirement}])
    return judge_requirements(asked)["requirements"].iloc[0]
