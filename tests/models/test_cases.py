import pytest

from manprint.errors import InputError
from manprint.models.loading.cases import changed
from manprint.models.loading.files import read_model
from tests.helpers import fitted_example, model_from


def projection(text):
    return model_from(f"kind: projection\n{text}", fitted_example("manpack"))


def test_a_grid_is_every_combination_under_short_names():
    model = projection("operators: {composite: ST}\ncases:\n  grid: {operators.cut_score: [90, 100], missions: [5, 7]}")
    found = {case.name: (case.description.operators.cut_score, case.description.missions) for case in model.cases}
    assert found == {f"cut_score={cut}, missions={count}": (cut, count) for cut in (90, 100) for count in (5, 7)}


def test_a_path_finds_list_items_and_dotted_names_and_leaves_the_original():
    content = {"parts": [{"name": "No. 1 pump", "rate": 1}, {"rate": 2}]}
    result = changed(content, {"parts.no. 1 pump.rate": 5, "parts.1.rate": 6, "new.key": 7})
    assert result == {"parts": [{"name": "No. 1 pump", "rate": 5}, {"rate": 6}], "new": {"key": 7}}
    assert content["parts"][0]["rate"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "cases:\n- {name: a}\n- {name: b, set: {misions: 3}}",
            "line 4, misions: in case 'b'.*did you mean 'missions'",
        ),
        ("missions: 0\ncases: [{name: a}, {name: b}]", "^model.yaml, line 2, missions, value '0': should be [^\n]*$"),
        ("cases: [{name: a}, {name: A}]", "two cases are called"),
        ("cases: [{set: {missions: 1}}]", "needs a `name`"),
        ("missions: 3\ncases: [{name: a, set: {missions.more: 1}}]", "cannot set missions.more"),
    ],
)
def test_a_bad_case_is_placed(text, message):
    with pytest.raises(InputError, match=message):
        projection(text)


def test_an_unknown_kind_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean 'fleet'"):
        model_from("kind: fleat")


def test_a_model_based_on_another_takes_its_settings_and_blames_its_lines(tmp_path):
    (tmp_path / "first.yaml").write_text("kind: projection\nname: First\nmissions: 7\nsoldiers: 0\ncases: [{name: a}]")
    (tmp_path / "second.yaml").write_text("based_on: first.yaml\nsoldiers: 2")
    model = read_model(tmp_path / "second.yaml", fitted_example("manpack"))
    (case,) = model.cases
    assert (model.name, case.name, case.description.missions, case.description.soldiers) == ("second", "base", 7, 2)
    (tmp_path / "second.yaml").write_text("based_on: first.yaml")
    with pytest.raises(InputError, match=r"first\.yaml, line 4, soldiers"):
        read_model(tmp_path / "second.yaml", fitted_example("manpack"))
    (tmp_path / "second.yaml").write_text("based_on: second.yaml")
    with pytest.raises(InputError, match="not based on another"):
        read_model(tmp_path / "second.yaml")
