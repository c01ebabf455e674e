import pytest

from manprint.errors import InputError
from manprint.study.settings import read_settings


def test_every_problem_is_listed_with_its_line(tmp_path):
    lines = ["name: T", "confidense: 0.9", "materiel:", "  day: {link: 93}", "availability:", "  total_hours: 10"]
    (tmp_path / "study.yaml").write_text("\n".join([*lines, "  operating_hours: 9", "  aldt_hours: 2"]))
    with pytest.raises(InputError, match="did you mean 'confidence'") as caught:
        read_settings(tmp_path)
    places = {(problem.row, problem.column) for problem in caught.value.problems}
    assert places == {(2, "confidense"), (4, "materiel.day.link"), (6, "availability.total_hours")}


def test_names_that_look_like_other_types_stay_text(tmp_path):
    (tmp_path / "study.yaml").write_text("name: 1988\nbaseline_condition: no\nmateriel: {no: 9e-1, 02: {a: 1}}")
    settings = read_settings(tmp_path)[0]
    assert (settings.name, settings.baseline_condition) == ("1988", "no")
    assert settings.materiel == {"no": {"materiel": 0.9}, "02": {"a": 1}}


@pytest.mark.parametrize(("typed", "advice"), [("90%", "write 75% as 0.75"), ("0,9", "a plain number, such as")])
def test_a_number_typed_as_text_is_told_how_to_be_written(tmp_path, typed, advice):
    (tmp_path / "study.yaml").write_text(f"name: T\nconfidence: {typed}")
    with pytest.raises(InputError, match=advice):
        read_settings(tmp_path)


@pytest.mark.parametrize("setting", ["materiel: {day: true}", "requirements: [{name: R, measure: e, at_least: true}]"])
def test_true_is_not_a_number(tmp_path, setting):
    (tmp_path / "study.yaml").write_text(f"name: T\n{setting}")
    with pytest.raises(InputError, match="line 2"):
        read_settings(tmp_path)


@pytest.mark.parametrize(
    ("line", "advice"),
    [("total_hours: 10", "belongs under `availability`"), ("requirement: []", "did you mean 'requirements'")],
)
def test_a_setting_that_lost_its_indentation_is_told_where_it_belongs(tmp_path, line, advice):
    (tmp_path / "study.yaml").write_text(f"name: T\navailability:\n{line}")
    with pytest.raises(InputError, match=advice):
        read_settings(tmp_path)
