"""The columns that say how a trial was run, and users' own columns of the same names."""

import pytest

from tests.worksheets.studies import MINUTES, problems_of, tables_of


def trials(header, *cells):
    rows = (f"0{at},Load,NO,2,{cell}\n" for at, cell in enumerate(cells, 1))
    return {"operator_trials": f"participant,task,success,time,{header}\n{''.join(rows)}"}


def test_the_columns_are_read(tmp_path):
    rows = tables_of(tmp_path, trials("Timed out,Crew,Attempt no,Trial #", "yes,A,1,1", ",a,2,"))["operator_trials"]
    assert rows[["timed_out", "crew", "attempt", "trial"]].iloc[0].tolist() == [True, "A", 1, 1]
    assert rows["crew"].tolist() == ["A", "A"] and rows["trial"].isna().tolist() == [False, True]


def test_a_delay_is_a_time(tmp_path):
    sheet = "participant,equipment,mode,checkout,operates,Delay (h)\n01,Gun,Jam,5,YES,2\n02,Gun,Jam,6,YES,30 min\n"
    rows = tables_of(tmp_path, {"corrective_maintenance": sheet})["corrective_maintenance"]
    assert rows["delay_s"].tolist() == [7200, 1800]


@pytest.mark.parametrize("header", ["timed_out", "attempt", "trial"])
@pytest.mark.parametrize("cell", ["practice", "1.5", "-3", "#REF!", "1e30", "2026-01-05"])
def test_an_own_column_of_such_a_name_is_kept_as_text_with_a_warning(tmp_path, header, cell):
    tables = tables_of(tmp_path, trials(header, 1, cell))
    assert tables["operator_trials"][f"{header}_2"].tolist() == ["1", cell]
    assert tables["operator_trials"][header].isna().all()
    assert tables["intake_log"].query("level == 'warning'")["message"].str.contains(f"not as {header}").any()


@pytest.mark.parametrize(
    ("header", "cells", "are_names"),
    [
        ("Crew", (2, 3), False),
        ("crew", (4.0, 12.0), False),
        ("crew", (1, 2), True),
        ("crew", (21, 22), True),
        ("Crew no", (2, 3), True),
    ],
)
def test_a_crew_of_small_numbers_could_be_its_size(tmp_path, header, cells, are_names):
    tables = tables_of(tmp_path, trials(header, *cells))
    assert tables["operator_trials"]["crew" if are_names else "crew_2"].tolist() == list(map(str, cells))
    assert tables["intake_log"]["message"].str.contains("sizes of crews").any() != are_names


def test_a_column_that_is_mapped_to_the_field_must_be_right(tmp_path):
    settings = MINUTES + "reading: {columns: {Go: attempt}}\n"
    assert [problem.row for problem in problems_of(tmp_path, trials("Go", 1, "x"), settings)] == [3]


@pytest.mark.parametrize("header", ["Attempts", "Trials"])
def test_a_count_of_attempts_is_not_an_attempt(tmp_path, header):
    assert tables_of(tmp_path, trials(header, 1, 3))["operator_trials"][["attempt", "trial"]].isna().all(axis=None)
