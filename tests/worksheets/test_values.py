"""Single cells."""

import random
import re
from datetime import date

import numpy as np
import pyarrow as pa
import pytest

from manprint.worksheets.cells import Cells
from manprint.worksheets.values.dates import date_readings
from manprint.worksheets.values.durations import read_duration
from manprint.worksheets.values.numbers import Marks, choose_marks, marks_shown, plain_numbers, read_number
from manprint.worksheets.values.words import (
    AmbiguousCellError,
    CellError,
    is_missing,
    is_not_applicable,
    read_flag,
    read_mental_category,
)


def seconds(text, clock=None):
    """With bare numbers in minutes."""
    duration = read_duration(text, Marks(), clock)
    return duration.amount * (60 if duration.is_bare else duration.unit_seconds)


@pytest.mark.parametrize(
    "text",
    [
        *("1.5", "1,5", "90 s", "90s", "90 Sec.", "90 seconds", "1.5 min", "1,5 MIN", "0.025 h", "90000 ms", "9e1 s"),
        *("1 min 30 s", "1m30s", "1'30\"", "0:01:30", "00:01:30.000", "12:01:30 AM", "1:30 min", "01:30.0", "PT1M30S"),
        *("0 days 00:01:30", "1+0.5", "1 + 0.5 = 1.5", "=1+0.5", "60+30 s", "1 min+30 s", "0:01:00+0:00:30", "９０ s"),
    ],
)
def test_spellings_of_ninety_seconds(text):
    assert seconds(text) == pytest.approx(90)


@pytest.mark.parametrize("text", ["26:24:00", "1 day, 2:24:00", "26:24 h", "1d 2h 24min", "1 584", "1,584.0"])
def test_spellings_of_more_than_a_day(text):
    assert seconds(text) == pytest.approx(26.4 * 3600)


def test_two_part_clock_needs_the_setting():
    with pytest.raises(AmbiguousCellError, match=r"reading\.clock"):
        seconds("1:30")
    assert (seconds("1:30", "minutes:seconds"), seconds("1:30", "hours:minutes")) == (90, 5400)


@pytest.mark.parametrize(
    "text",
    [
        *("-5", "−5", "-0:01:30", "inf", "1e999", "abc", "12 8", "12, 8", "12+", "12+8=21", "1h30", "1 min+30"),
        *("12 min 8 min", "1:75", "<1", "5-10", "1.2.3", "1986-04-21", "2:30:00 PM", "5 miles", "1_000", "1" * 500),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_no_duration_is_refused(text):
    with pytest.raises(CellError):
        seconds(text, "minutes:seconds")


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234,5", "1'234.5"])
def test_number_that_shows_its_own_marks(text):
    assert read_number(text, Marks(None, None)) == 1234.5


@pytest.mark.parametrize(
    ("text", "others", "delimiter", "setting", "expected"),
    [
        ("1.234", [], ",", None, 1.234),
        ("1.234", [], ",", "comma", 1.234),
        ("1.234", [], "\t", None, 1.234),
        ("1.234", [], ";", None, None),
        ("1.234", [], ";", "comma", 1234),
        ("1.234", ["2,5"], ";", None, 1234),
        ("1.234", ["0.125"], ";", "comma", 1.234),
        ("1.234", ["2,5", "2.5"], ";", None, None),
        ("1.234", ["2,5"], None, "comma", 1.234),
        ("1,234", [], ",", None, None),
        ("1,234", [], ";", None, None),
        ("1,234", ["2,5"], ";", None, 1.234),
        ("1,234", ["2.5"], ",", None, 1234),
        ("1,234", ["2.5"], None, None, None),
        ("1,234", [], None, "point", 1234),
    ],
)
def test_mark_before_three_digits(text, others, delimiter, setting, expected):
    cells = Cells.of([text, *others])
    marks = choose_marks(marks_shown([cells]), delimiter, setting)
    if expected is None:
        with pytest.raises(AmbiguousCellError, match=r"reading\.decimal"):
            read_number(text, marks)
    else:
        assert read_number(text, marks) == expected
    assert plain_numbers(cells, marks)[0] == pytest.approx(1.234 if expected == 1.234 else float("nan"), nan_ok=True)


@pytest.mark.parametrize("pair", ["YES/NO", "y/n", "1/0", "1.0/0.0", "TRUE/FALSE", "GO/NO-GO", "Go/No Go", "pass/fail"])
def test_yes_and_no(pair):
    assert [read_flag(word) for word in pair.split("/")] == [1, 0]


@pytest.mark.parametrize("text", ["maybe", "2", "0.5", "-1", "10", "X", "yes?", "1-", "Y/N"])
def test_what_is_neither_yes_nor_no_is_refused(text):
    with pytest.raises(CellError):
        read_flag(text)


def test_not_applicable():
    assert all(map(is_not_applicable, ["", "NA", "n/a", "N.A.", "-", "--", "—"]))
    assert not any(map(is_not_applicable, ["None", "null", "nan", "0", "Navy"]))
    assert is_missing("NaN")


@pytest.mark.parametrize(
    "text",
    [
        *("1986-04-21", "1986/4/21", "19860421", "21 APR 86", "21APR86", "21-Apr-1986", "April 21, 1986", "31523"),
        *("Mon, 21st April 1986", "21/04/86", "4/21/1986", "21.04.1986", "1986-04-21T14:30:00", "211430Z APR 86"),
        "4/21/1986 2:30 PM",
    ],
)
def test_spellings_of_a_date(text):
    assert list(date_readings(text).values()) == [date(1986, 4, 21)]


def test_date_with_two_readings_has_both():
    assert date_readings("01/02/86") == {"day-month-year": date(1986, 2, 1), "month-day-year": date(1986, 1, 2)}


@pytest.mark.parametrize("text", ["31 APR 86", "21 APR", "April 1986", "13/13/86", "Monday", "3"])
def test_what_is_no_date_has_no_reading(text):
    assert date_readings(text) == {}


@pytest.mark.parametrize(
    ("text", "category"), [("iiia", "IIIA"), ("3B", "IIIB"), ("CAT III-A", "IIIA"), ("2", "II"), ("I-II", "I/II")]
)
def test_mental_category(text, category):
    assert read_mental_category(text) == category


def test_the_quick_look_for_bare_numbers_agrees_with_their_pattern():
    chance, seen = random.Random(5), set()
    for _ in range(1500):
        texts = ["".join(chance.choices("0199955.../:e", k=chance.randint(0, 5))) for _ in range(chance.randint(1, 2))]
        expected = all(re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) and len(text) <= 4 for text in texts)
        cells = Cells(np.arange(len(texts)), pa.array([".x", *texts, ".."])[1:-1])
        assert cells.are_bare_numbers(longest=4) == expected, texts
        seen.add(expected)
    assert seen == {True, False}
