import subprocess
import sys

import pytest

import manprint
from manprint.shipped import EXAMPLE_MODELS
from manprint.tables import CATALOGUE, GROUPS
from tests.helpers import one_row

EVALUATE = "import manprint, sys; manprint.evaluate(sys.argv[1]); sys.exit('dagster' in sys.modules)"


@pytest.fixture
def study(tmp_path):
    (tmp_path / "worksheets").mkdir()
    (tmp_path / "study.yaml").write_text(
        "name: T\nmateriel: {day: 0.8}\nrequirements: [{name: R, measure: e, at_most: 0.8}]"
    )
    (tmp_path / "worksheets" / "operator_trials.csv").write_text(
        "participant,task,success\n1,Aim,Y\n1,Aim,N\n2,Aim,Y\n"
    )
    return tmp_path


def test_evaluate_gives_every_table_but_those_of_a_run(study):
    tables = manprint.evaluate(study)
    assert set(tables) == set(CATALOGUE) - {table.name for table in GROUPS["runs"]}
    assert one_row(tables["requirements"]).estimate == pytest.approx(0.75 * 0.8)
    assert subprocess.run([sys.executable, "-c", EVALUATE, study]).returncode == 0


def test_solve_binds_a_studys_parameters_only_when_given_one(study):
    model = study / "projection.yaml"
    model.write_text("kind: projection")
    assert one_row(manprint.solve(model, study)["model_results"], measure="e").value == pytest.approx(0.6, abs=0.002)
    with pytest.raises(manprint.InputError, match="needs a study"):
        manprint.solve(model)
    assert len(manprint.solve(EXAMPLE_MODELS / "two-guns.yaml")["model_results"])
