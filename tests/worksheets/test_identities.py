"""Names, social security numbers and birth dates. All people here are made up."""

import pyarrow as pa
import pytest

from manprint.worksheets.privacy.masking import Masker
from tests.worksheets.studies import MINUTES, logged, only_problem, problems_of, tables_of, values, xlsx

SECRETS = ("quillfeather", "zebulon", "oyelaran", "marchbanks", "45-6789", "987654321", "12345678", "1965", "mar 65")


def assert_no_secret(*things):
    text = " ".join(str(thing.to_csv() if hasattr(thing, "to_csv") else thing) for thing in things).lower()
    assert [secret for secret in SECRETS if secret in text] == []


def trials(*participants):
    return {"operator_trials": "participant;task;success\n" + "".join(f"{one};Load;YES\n" for one in participants)}


def test_personnel_export_is_joined_on_ssn_and_nothing_of_it_remains(tmp_path):
    export = [
        ["Last Name", "First Name", "SSN", "Date of Birth", "ST", "E-mail"],
        ["Quillfeather", "Zebulon", 12345678, "14 MAR 65", 120, "zebulon@example.org"],
        ["Oyelaran", "Ada", "987654321", "1966-01-02", 95, ""],
        ["Stranger", "Total", "111-22-3333", "", 70, ""],
    ]
    files = {
        "export.xlsx": xlsx({"Quillfeather et al": export}),
        "trials of Oyelaran": """\
            Test Participant,Social Security Number,Task,Success,Data Collector/Observer,Notes
            01,012-34-5678,Load,YES,Iris Marchbanks,"Zebulon Quillfeather's SSN is 12345678, and 3/14/1965 his day"
            02,987-65-4321,Load,NO,"MARCHBANKS, Iris",oyelaran asked marchbanks about 123-45-6789
        """,
    }
    tables = tables_of(tmp_path, files)
    assert values(tables["personnel"], "participant", "st") == [("01", 120), ("02", 95)]
    assert values(tables["operator_trials"], "data_collector_observer", "notes") == [
        ("staff 1", "[name]'s SSN is [SSN], and [birth date] his day"),
        ("staff 1", "[name] asked [name] about [SSN]"),
    ]
    assert_no_secret(*tables.values())


def test_roster_that_is_no_worksheet_still_links_and_masks(tmp_path):
    files = {
        "roster": "Participant,Name,SSN\n01,Zebulon Quillfeather,987-65-4321\n",
        "operator_trials": "SSN,task,success,notes\n987654321,Load,YES,Quillfeather was slow\n",
    }
    tables = tables_of(tmp_path, files)
    assert values(tables["operator_trials"], "participant", "notes") == [("01", "[name] was slow")]


@pytest.mark.parametrize("ssn", ["987-65-4321", "987654321", "987 65 4321", "Oyelaran 987-65-4321"])
def test_participant_column_of_ssns_is_refused_without_showing_one(tmp_path, ssn):
    problem = only_problem(tmp_path, trials(ssn))
    assert (problem.row, problem.column, problem.value) == (2, "participant", None)
    assert "column headed SSN" in problem.message


def test_ssn_that_nothing_links_to_a_participant_is_refused(tmp_path):
    problem = only_problem(tmp_path, trials("01") | {"personnel": "SSN,ST\n987-65-4321,100\n"})
    assert (problem.column, problem.value) == ("SSN", None)


def test_ssn_given_to_two_participants_is_not_joined(tmp_path):
    files = {"a": "participant,ssn,task,success\n01,987654321,Load,1\n02,987654321,Load,1\n"}
    assert "two different" in only_problem(tmp_path, files | {"personnel": "SSN,ST\n987-65-4321,100\n"}).message


def test_name_beside_a_number_leaves_the_number(tmp_path):
    files = trials(
        "Zebulon Quillfeather 01", "SGT Quillfeather (01)", "02 - Oyelaran, Ada", "Ada Oyelaran", "Soldier 3"
    )
    tables = tables_of(tmp_path, files)
    assert tables["operator_trials"]["participant"].tolist() == ["01", "01", "02", "02", "Soldier 3"]
    assert_no_secret(*tables.values())


def test_two_names_with_one_number_are_not_merged(tmp_path):
    assert "share one number" in only_problem(tmp_path, trials("Zebulon Quillfeather 1", "Ada Oyelaran 1")).message


def test_names_alone_become_aliases_that_still_join(tmp_path):
    files = trials("Zebulon Quillfeather", "Ada Oyelaran")
    files["personnel"] = "Name;ST\nOYELARAN, ADA;95\nQuillfeather, Zebulon;120\n"
    tables = tables_of(tmp_path, files)
    assert tables["operator_trials"]["participant"].tolist() == ["person 1", "person 2"]
    assert values(tables["personnel"], "participant", "st") == [("person 2", 95), ("person 1", 120)]
    assert logged(tables, "participants_are_codes", "warning")
    assert_no_secret(*tables.values())


def test_namesakes_of_different_rank_stay_two_people(tmp_path):
    tables = tables_of(tmp_path, trials("SGT Oyelaran", "PFC Oyelaran", "oyelaran07"))
    assert tables["operator_trials"]["participant"].tolist() == ["person 1", "person 2", "person 3"]


def test_list_of_things_headed_name_masks_nothing(tmp_path):
    files = {
        "tasks": "ID,Name\n1,Load Keys\n2,Spare cable\n",
        "operator_trials": "participant,task,success,notes\n01,Load Keys,YES,lost the cable\n",
    }
    assert values(tables_of(tmp_path, files)["operator_trials"], "task", "notes") == [("Load Keys", "lost the cable")]


def test_code_names_are_kept_on_request(tmp_path):
    tables = tables_of(tmp_path, trials("Red Fox"), MINUTES + "reading: {participants_are_codes: true}")
    assert tables["operator_trials"]["participant"].tolist() == ["Red Fox"]


def test_summary_row_with_a_name_and_no_identifier_is_not_taken_for_everybody(tmp_path):
    text = "participant,name,task,p_success\n01,Ada Oyelaran,Load,0.5\n,Ada Oyelaran,Send,0.6\n,,Send,0.7\n"
    summary = tables_of(tmp_path, {"operator_summary": text})["operator_summary"]
    assert values(summary, "participant") == [("01",), ("01",), (None,)]


def test_problems_show_no_identity(tmp_path):
    files = {
        "personnel": "participant,name,birthdate,ST,EL,GT\n"
        "01,Zebulon Quillfeather,14 MAR 65,Zebulon,123-45-6789,14 MAR 65\n",
        "Quillfeather": "Observer: Iris Marchbanks\nparticipant,task,success\n01,Load,ask Marchbanks\n",
    }
    problems = problems_of(tmp_path, files)
    assert {problem.value for problem in problems} == {"[name]", "[SSN]", "[birth date]", "ask [name]"}
    assert_no_secret(*map(repr, problems))


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("W. O'Néill and oneill_trials", "[name] and [name]_trials"),
        ("Long, Will took too long", "[name] took too long"),
        ("SGT Unlisted helped", "SGT [name] helped"),
        ("ssn 6789", "[SSN]"),
        ("was xxx-xx-6789", "was [SSN]"),
        ("id 987 65 4321.", "id [SSN]."),
        ("DOB: 1 Jan 70", "DOB: [birth date]"),
        ("born 1/2/70", "born [birth date]"),
        ("NSN 5820-01-234-5678 on 21 APR 86 took 0.123456789 h", None),
    ],
)
def test_masking_of_prose(text, masked):
    masker = Masker()
    masker.learn("name", ["Will Long", "Wanda O'Neill"])
    assert masker.text(text) == (masked or text)
    assert masked is None or masker.suspects(pa.array(["note 1234", text])).tolist() == [1]


def test_masked_labels_stay_apart_and_keys_keep_a_chance_likeness():
    masker = Masker()
    masker.learn("name", ["Ann Winter", "Bo Summer"])
    assert [masker.label(name) for name in ("Winter.csv", "Summer.csv")] == ["[name].csv", "[name].csv (2)"]
    assert masker.label("Winter", is_key=True) == "Winter"
