import csv
import datetime
import io
import json
import math

import pytest

from manprint_pipelines.cli.formats import MOST_TABLE_ROWS, Format, write_rows


def printed(form, columns, rows):
    stream = io.StringIO()
    write_rows(columns, rows, form, stream)
    return stream.getvalue()


@pytest.mark.parametrize("text", ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", "  =1"])
def test_csv_keeps_a_formula_as_text(text):
    assert list(csv.reader(io.StringIO(printed(Format.CSV, [text], [[text]])))) == [[f"'{text}"]] * 2


def test_csv_keeps_numbers_exact_and_ordinary_text_as_it_is():
    row = [-0.1 - 0.2, -3, "-3", 'a "b", c\nd', None, math.nan, True]
    [_, read] = csv.reader(io.StringIO(printed(Format.CSV, list("abcdefg"), [row])))
    assert read == ["-0.30000000000000004", "-3", "-3", 'a "b", c\nd', "", "", "true"]


@pytest.mark.parametrize("form", Format)
def test_no_control_character_reaches_the_terminal(form):
    output = printed(form, ["task"], [["\x1b[2J\x9b[bold]Aim\r\u202e"]])
    assert "[bold]Aim" in output
    assert not set(output) & set("\x1b\x9b\r\u202e")


def test_json_is_valid_whatever_the_values():
    row = [math.nan, [math.inf, 1.5], {"x": -math.inf}, datetime.date(1986, 4, 21)]
    output = printed(Format.JSON, ["a", "a", "b", "c"], [row])
    assert json.loads(output, parse_constant=pytest.fail) == [
        {"a": None, "a_1": [None, 1.5], "b": {"x": None}, "c": "1986-04-21"}
    ]
    assert json.loads(printed(Format.JSON, ["a"], [])) == []


def test_a_table_lines_up_and_never_rounds_up_to_certainty():
    assert printed(
        Format.TABLE, ["task", "p"], [["照準", 0.9999999], ["Load keys", 2.5], ["x", None]]
    ).splitlines() == [
        "task               p",
        "---------  ---------",
        "照準       0.9999999",
        "Load keys        2.5",
        "x",
    ]


def test_a_long_table_says_that_it_is_cut_short():
    lines = printed(Format.TABLE, ["n"], ([n] for n in range(MOST_TABLE_ROWS + 1))).splitlines()
    assert lines[-2].strip() == str(MOST_TABLE_ROWS - 1)
    assert "--format csv" in lines[-1]
