"""Cells that show one thing and store another. What each format shows was checked in LibreOffice."""

import re

import pytest

from tests.worksheets.packages import replaced, xlsb
from tests.worksheets.studies import MINUTES, Styled, ods, only_problem, problems_of, tables_of, values, xls, xlsx

HEADER = ["participant", "task", "success", "time"]
CLOCK = MINUTES + "reading: {clock: 'minutes:seconds'}"
NINETY_SECONDS = 90 / 86_400
# ECMA-376, 18.8.30
BUILT_IN_DATES_AND_TIMES = [*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)]
WRITERS = {"xlsx": lambda rows: xlsx({"Trials": rows}), "xls": lambda rows: xls({"Trials": rows}), "xlsb": xlsb}
each_format = pytest.mark.parametrize("ending", WRITERS)


def with_times(ending, *times):
    return {f"trials.{ending}": WRITERS[ending]([HEADER, *([1, "Load", 1, time] for time in times)])}


def seconds(folder, files, settings=MINUTES):
    return tables_of(folder, files, settings)["operator_trials"]["time_s"].tolist()


def test_every_built_in_format_of_dates_and_times(tmp_path):
    files = with_times("xlsb", *(Styled(NINETY_SECONDS, number) for number in BUILT_IN_DATES_AND_TIMES))
    assert seconds(tmp_path, files) == [90] * len(BUILT_IN_DATES_AND_TIMES)


@pytest.mark.parametrize("number", [33, 56, 76])
def test_built_in_format_of_a_locale_that_the_file_names_by_number_alone(tmp_path, number):
    rows = [HEADER, [1, "Load", 1, Styled(NINETY_SECONDS, "h:mm:ss")]]
    old, changes = re.subn(b"(?<=\xe0\x00\x14\x00.\x00)\x15", bytes([number]), WRITERS["xls"](rows))  # in its XF record
    assert changes == 1
    assert seconds(tmp_path / "old", {"trials.xls": old}) == [90]
    rows[1][3] = Styled(NINETY_SECONDS, 21)
    new = replaced(WRITERS["xlsx"](rows), 'numFmtId="21"', f'numFmtId="{number}"')
    assert seconds(tmp_path / "new", {"trials.xlsx": new}) == [90]


@each_format
def test_each_of_these_shows_ninety_seconds(tmp_path, ending):
    clocks = ["[$-F400]h:mm:ss\\ AM/PM", '[$-411]h"時"mm"分"ss"秒"', "hh\\.mm\\.ss", "[s]", "[mm]:ss", "ช:นน:ทท"]
    cells = [
        *(Styled(NINETY_SECONDS, code) for code in clocks),
        *(Styled(130, code) for code in ("00\\:00", '0":"00', '00":"00":"00', '0"m "00"s"', "0\\'00\\\"", "#\\:00")),
        *(Styled(90, code) for code in ('0" s"', '0" 秒"', '0" Sek."', 'General" sec"', '0\\"')),
        *(Styled(1.5, code) for code in ("0", "0.000", "# ?/?", "0.00E+00", "[Red]0.0;[Blue]-0.0", ";;;")),
    ]
    assert seconds(tmp_path, with_times(ending, *cells, Styled(45, "#\\:00")), CLOCK) == [90] * len(cells) + [45]


@each_format
def test_digits_dressed_as_a_clock_are_as_ambiguous_as_a_typed_one(tmp_path, ending):
    problem = only_problem(tmp_path, with_times(ending, *(Styled(value, "00\\:00") for value in (130, 215, 320))))
    assert (problem.value, "reading.clock" in problem.message) == ("01:30", True)


@pytest.mark.parametrize(
    ("cell", "shown", "stored"),
    [
        (Styled(90_000, "0.0,"), "90.0", "90000"),
        (Styled(130, "00\\.00"), "01.30", "130"),
        (Styled(1.5 / 24, "mm:ss"), "0:30:00", "1:30:00"),
        (Styled(2, "h:mm:ss"), "0:00:00", "48:00:00"),
        (Styled(90, "d-mmm"), "1900-03-30", "90"),
    ],
)
def test_two_values_in_one_cell_are_refused_with_both(tmp_path, cell, shown, stored):
    message = only_problem(tmp_path, with_times("xlsx", cell)).message
    assert f"shows {shown} and stores {stored}; set reading.formatted_numbers" in message


@pytest.mark.parametrize(("choice", "expected"), [("shown", 1800), ("stored", 5400)])
def test_setting_chooses_between_the_two_values(tmp_path, choice, expected):
    settings = MINUTES + f"reading: {{files: {{trials.xlsx: {{formatted_numbers: {choice}}}}}}}"
    assert seconds(tmp_path, with_times("xlsx", Styled(1.5 / 24, "mm:ss")), settings) == [expected]


@each_format
def test_labels_are_read_as_shown(tmp_path, ending):
    rows = [
        HEADER,
        [Styled(1, '"P"00'), 1.1, Styled(1, '"Yes";;"No"'), 1],
        [Styled(2, "0.00"), Styled(1.1, "0.00"), Styled(1, '"Fail";;"Pass"'), 1],
    ]
    trials = tables_of(tmp_path, {f"trials.{ending}": WRITERS[ending](rows)})["operator_trials"]
    assert values(trials, "participant", "task", "success") == [("P01", "1.1", True), ("2", "1.10", False)]


def test_open_document_is_read_by_the_text_that_it_saves_for_each_cell(tmp_path):
    workbook = ods({"Trials": [HEADER, [1, 1.1, 1, 130]]})
    files = {"trials.ods": replaced(replaced(workbook, ">1.1<", ">1,10<"), ">130<", ">01:30<")}
    assert values(tables_of(tmp_path, files, CLOCK)["operator_trials"], "task", "time_s") == [("1.10", 90)]
    assert "reading.clock" in problems_of(tmp_path, files)[0].message
