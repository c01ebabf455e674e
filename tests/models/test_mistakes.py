"""The same mistake reads the same in every kind of model, and the same short form works in each."""

import re

import pytest

from manprint.errors import InputError
from manprint.models.loading.files import read_model
from tests.helpers import fitted_example, model_from, one_row, solved

FILES = {
    "states": """
        repairable: true
        events:
          pump: {failure_rate: 0.1, downtime: TIME}
        measures: {lost: NAME}""",
    "mission": """
        arrival_rate: 0.05
        machines:
          - components: [{name: pump, failure_rate: 0.05, repair_time: TIME}]
        modes: pump
        duration: 10""",
    "crew": """
        members: [{name: pump}]
        events:
          - {name: check, duration: TIME, needs: NAME}""",
    "attention": """
        cues: [{name: pump, arrival: 1}]
        contexts:
          - {name: check, cues: NAME, duration: TIME}""",
    "fleet": """
        duration: 100
        types:
          truck: {parts: {pump: {mtbf: 9, repair: TIME}}, functions: {operability: NAME}}""",
}
MISSPELT_PATHS = {
    "states": "events.pmup.failure_rate",
    "mission": "machines.0.components.pmup.failure_rate",
    "crew": "members.pmup.count",
    "attention": "cues.pmup.arrival",
    "fleet": "types.truck.parts.pmup.mtbf",
}
BLANK_SECTIONS = {
    "states": "gates:\ntransitions:\nstates:",
    "mission": "task_types:",
    "crew": "equipment:\nrules:\nshifts:",
    "fleet": "pools:\nforce:",
}


def model(kind, more="", time="2", name="pump"):
    text = FILES[kind].replace("\n        ", "\n").replace("TIME", time).replace("NAME", name)
    return model_from(f"kind: {kind}{text}\n{more}", fitted_example("field-test"))


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"time": "-2"}, r"line [45], \S+, value '-2': should be at least 0"),
        (
            {"time": "repair_tme"},
            r"line [45], .*: there is no fitted parameter 'repair_tme'; did you mean 'repair_time'\?",
        ),
        ({"more": "sead: 1"}, r"line \d, sead: there is no setting 'sead'; did you mean 'seed'\?"),
        ({"more": "parameter_draws: 1"}, r"line \d, parameter_draws, value '1': should be at least 20"),
        ({"more": "cases: [{name: a, set: {kind: projection}}]"}, r"line \d, kind, .*: in case 'a': should be '\w+'"),
    ],
)
def test_a_mistake_reads_alike(kind, mistake, message):
    with pytest.raises(InputError, match=rf"^model\.yaml, {message}$"):
        model(kind, **mistake)


@pytest.mark.parametrize("kind", FILES)
def test_a_case_cannot_set_something_of_a_misspelt_name(kind):
    path = MISSPELT_PATHS[kind]
    expected = f"in case 'a': cannot set {path}: there is no item 'pmup'; did you mean 'pump'?"
    with pytest.raises(InputError, match=re.escape(expected)):
        model(kind, f"cases: [{{name: a, set: {{{path}: 1}}}}]")


def test_a_case_may_add_a_name_and_is_told_if_it_looks_misspelt():
    cases = "[{name: slip, set: {events.pmup: 0.5}}, {name: new, set: {events.valve.probability: 0.5}}]"
    notes = solved(f"{{kind: states, events: {{pump: 0.1}}, measures: {{lost: pump}}, cases: {cases}}}")["model_notes"]
    assert notes[["subject", "message"]].to_numpy().tolist() == [
        ["model, slip", "Setting events.pmup adds 'pmup' to the model; did you mean 'pump'?"]
    ]


def test_a_setting_or_a_tested_name_is_no_slip_however_like_another():
    radio = "{from_study: true, parts: {Transceiver/No output 2: {repair: 1}}}"
    fleet = model_from(f"{{kind: fleet, duration: 9, types: {{radio: {radio}}}}}", fitted_example("field-test"))
    tested = "types.radio.parts.Transceiver/No output"
    assert fleet.case("a", {f"{tested}.repair": 1, f"{tested} 2.repair_when": "inoperable"}).notes == ()


def test_a_case_tells_apart_events_that_differ_only_in_case():
    text = "{kind: states, events: {a: 0.1, A: 0.2}, measures: {top: A}, cases: {name: x, set: {events.A: 0.5}}}"
    assert one_row(solved(text)["model_results"], measure="probability").value == 0.5


def test_a_case_cannot_choose_between_items_of_one_name():
    cases = "cases: {name: a, set: {task_types.near.accuracy: 0.5}}"
    with pytest.raises(InputError, match="2 items are called 'near'"):
        model("mission", f"task_types: [{{name: near, share: 0.5}}, {{name: near}}]\n{cases}")


@pytest.mark.parametrize("kind", BLANK_SECTIONS)
def test_a_heading_with_nothing_under_it_is_an_empty_section(kind):
    blank, absent = (model(kind, more).cases[0].description for more in (BLANK_SECTIONS[kind], ""))
    assert repr(blank) == repr(absent)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("kind:", "needs `kind:`"),
        ("kind: projection\ntask_success: {Load keys: 0.9}", "^model.yaml: a projection needs a study[^\n]*$"),
        ("kind: states\nevents:\n- {name: pump, probability: 0.1}", "line 3, events.0: .* write `pump:`"),
        ("kind: fleet\nduration: 9\ntypes:\n- {name: truck}", "line 4, types.0: .* write `truck:`"),
        (
            "kind: mission\nduration: 1\narrival_rate: 1\nmachines: []",
            "line 4, machines: this is empty, but needs at least 1 entry$",
        ),
        ("kind: crew\nmembers: {name: gunner}", "line 2, members: expected a list"),
    ],
)
def test_a_file_of_the_wrong_shape_is_told_the_right_one(text, message):
    with pytest.raises(InputError, match=message):
        model_from(text)


@pytest.mark.parametrize(
    "types",
    [
        "{radio: {from_study: true, parts: , preventive: []}}",
        "[{radio: {from_study: true, parts: [Transceiver/No output]}}]",
        "{radio: {from_study: true}}\npeople: []",
    ],
)
def test_a_short_form_takes_nothing_away_from_a_type_built_from_the_test(types):
    short, plain = (
        model_from(f"kind: fleet\nduration: 9\ntypes: {each}", fitted_example("field-test")).cases[0].description
        for each in (types, "{radio: {from_study: true}}")
    )
    assert len(short.types["radio"].parts) > 1
    assert (short.types, short.people) == (plain.types, plain.people)


def test_a_mistake_in_a_library_is_placed_in_the_library(tmp_path):
    (tmp_path / "_modes.yaml").write_text("pump: 0.1\nvalve: {failure_rate: -1}")
    (tmp_path / "tree.yaml").write_text("kind: states\nfailure_modes: _modes.yaml")
    with pytest.raises(InputError, match=r"_modes\.yaml, line 2, failure_modes\.valve\.failure_rate, value '-1'"):
        read_model(tmp_path / "tree.yaml")


def test_an_included_model_may_be_based_on_another(tmp_path):
    rested = "{kind: attention, cues: [{name: a, arrival: 1}], contexts: [{name: b, cues: a, duration: 0.1}]}"
    (tmp_path / "_rested.yaml").write_text(rested)
    (tmp_path / "_tired.yaml").write_text("{based_on: _rested.yaml, fatigue: 3}")
    ordering = "{sergeant: {noticed_after: 1, attention: {model: _tired.yaml}}}"
    (tmp_path / "fleet.yaml").write_text(f"{{kind: fleet, duration: 9, types: [truck], ordering: {ordering}}}")
    (case,) = read_model(tmp_path / "fleet.yaml").cases
    attention = case.description.ordering["sergeant"].attention.description
    assert (attention.fatigue, attention.cues[0].name) == (3, "a")
    assert "contexts" in case.includes[0].content, "a change to the base must reach the cache's key"


def test_a_measure_with_no_value_says_why():
    text = "{kind: attention, workload: 0, cues: [{name: a, arrival: 1}], contexts: [{name: b, cues: a, duration: 1}]}"
    row = one_row(solved(text)["model_results"], entity="leader", measure="request_delay")
    assert row.interval_note.startswith("No value")
