"""Every export gives the right scores, or says what keeps it from being read."""

import pandas as pd
import pytest

from manprint.errors import InputError
from tests.helpers import outside_data
from tests.surveys.exports import ANSWERS, CODES, SCORES, SHUFFLED, TEXTS, WORDS, export, read, scores_of, text_of
from tests.worksheets.studies import logged, values

STATED = "reading: {files: {surveys: {scale: sus}}}"
NUMBERED = [f"Q{number}" for number in range(1, 11)]
FOREIGN = [f"Aussage {letter}" for letter in "ABCDEFGHIJ"]
SOMEWHAT = ["Strongly disagree", "Somewhat disagree", "Neither agree nor disagree", "Somewhat agree", "Strongly agree"]
TLX = ["Mental Demand", "Physical Demand", "Temporal Demand", "Performance", "Effort", "Frustration"]
RATINGS, WINS = [55, 10, 40, 30, 60, 35], [4, 0, 3, 2, 5, 1]


def qualtrics():
    codes = ["StartDate", "Status", "Duration (in seconds)", "ResponseId", "Q1", *(f"Q2_{at}" for at in range(1, 11))]
    stem = "How easy to use was it? - "
    texts = ["Start Date", "Response Type", codes[2], "Response ID", "Participant ID"]
    texts += [stem + TEXTS[item] for item in SHUFFLED]
    rows = [
        ["2024-05-01 10:00:00", "IP Address", 95, f"R_{at}x", f"P{at}", *(SOMEWHAT[row[item] - 1] for item in SHUFFLED)]
        for at, row in enumerate(ANSWERS)
    ]
    preview = ["2024-04-30 09:00:00", "Survey Preview", 5, "R_px", "P9", *[SOMEWHAT[0]] * 10]
    abandoned = ["2024-05-01 11:00:00", "IP Address", 2, "R_ax", *[""] * 11]
    return text_of(codes, texts, [f'{{"ImportId":"{code}"}}' for code in codes], preview, *rows, abandoned)


def google_forms():
    rows = (["5/1/2024 10:00:00", *(WORDS[answer - 1] for answer in row), "Fine"] for row in ANSWERS)
    return text_of(["Timestamp", *(f"Rate the radio [{text}]" for text in TEXTS), "Anything else?"], *rows)


READ = {
    "codes in another order": (export(order=SHUFFLED), ""),
    "LimeSurvey": (export([f"SUS[SQ{number:03}]" for number in range(1, 11)], order=SHUFFLED), ""),
    "codes from 0": (export([f"sus_{number}" for number in range(10)]), ""),
    "bare numbers": (export(NUMBERED, order=SHUFFLED), STATED),
    "bare numbers in a file of that name": ({"SUS results": export(NUMBERED)}, ""),
    "renumbered text": (
        export([f"Q{SHUFFLED.index(at) + 1}: {text}" for at, text in enumerate(TEXTS)], order=SHUFFLED),
        STATED,
    ),
    "text against codes": (export([f"SUS{SHUFFLED.index(at) + 1}: {text}" for at, text in enumerate(TEXTS)]), ""),
    "Qualtrics": ({"Radio_May 1": qualtrics()}, ""),
    "Google Forms": ({"Form Responses 1": google_forms()}, ""),
    "under a title": ("Usability of the radio\n\n" + export(TEXTS), ""),
    "numbers with words": (export(write=lambda answer: f"{answer} - {WORDS[answer - 1]}"), ""),
    "exponents": (export(write="{:.1E}".format), ""),
    "from 0": (export(write=lambda answer: answer - 1), "scales: {sus: {range: [0, 4]}}"),
    "own words": (export(write=" abcde".__getitem__), "scales: {sus: {words: {a: 1, b: 2, c: 3, d: 4, e: 5}}}"),
    "mapped": (
        export(FOREIGN, order=SHUFFLED),
        f"reading: {{columns: {dict(zip(FOREIGN, CODES, strict=True))}}}",
    ),
    "a like question beside it": (
        export([*TEXTS, "Was the manual easy to use?"], [[*row, 1] for row in ANSWERS]),
        "",
    ),
    "a row of means": (export() + "Mean," + ",".join(["3.3"] * 10), ""),
}


@pytest.mark.parametrize("case", READ)
def test_an_export_gives_the_right_scores(tmp_path, case):
    assert scores_of(read(tmp_path, *READ[case])) == SCORES


REFUSED = {
    "above the range": (export(answers=[[6, *ANSWERS[0][1:]]]), "", "row 2, column sus1, value '6'.* from 1 to 5"),
    "from 0": (export(write=lambda answer: answer - 1), "", r"range: \[LOW, HIGH\]"),
    "a fraction": (export(answers=[[2.5, *ANSWERS[0][1:]]]), "", "whole number"),
    "no scale": (export(NUMBERED), "", "scale: sus"),
    "an unknown scale": (export(NUMBERED), STATED.replace("sus", "suss"), "did you mean 'sus'"),
    "an item short": (export(CODES[:9]), "", "has 10 items"),
    "a text short": (export(TEXTS[1:]), "", "found 9 of the 10 items.*'sus1'"),
    "which ten": (export([*NUMBERED, "Q11"], [[*row, 1] for row in ANSWERS]), STATED, "found 0 of the 10"),
    "two sets": (export(TEXTS * 2, [row * 2 for row in ANSWERS]), "", "same item"),
    "two sets of codes": (export([f"{one}_{code}" for one in "AB" for code in CODES], [ANSWERS[0] * 2]), "", "wide"),
    "words against numbers": (export([f"sus{at + 1}: {TEXTS[1] * (not at)}" for at in range(10)]), "", "disagree"),
    "seven points": (export(write=["", "Strongly disagree", *SOMEWHAT[1:4], "Agree"].__getitem__), "", "do not fit"),
    "coded backwards": (export(write=lambda answer: f"{6 - answer} {WORDS[answer - 1]}"), "", "where the words belong"),
    "unknown words": (export(write=" abcde".__getitem__), "", "give each word its number"),
    "TLX of 21 marks": (export(TLX, [[11, 2, 8, 6, 12, 7]]), "", "above 21"),
    "another range in the header": (export(["Bedford (0-9)"], [[3]]), "", "another range"),
    "weights": (export([*TLX, *(f"{name} weight" for name in TLX)], [RATINGS + [1] * 6]), "", "add up to 15"),
    "reversed already": (export(answers=[[5, 4] * 5] * 3), "", r"3 of 3 rows.*reversed: \[\]"),
    "a denial": (export([*TEXTS[:8], "I was not confident with it", TEXTS[9]]), "", "turns the item round"),
    "a code for an answer": (export(answers=[["Q3", *ANSWERS[0][1:]]]), "", "expected a number"),
    "nobody's answers": (export().replace("P2", ""), "", "row 3.*whose"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_could_be_misread_is_refused(tmp_path, case):
    files, settings, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        read(tmp_path, files, settings)


WARNED = {
    "skipped": (export(answers=[["", *ANSWERS[0][1:]]]), "", [50], "row 2: a skipped item of SUS was taken as 3"),
    "abandoned": (export(answers=[[4, 2, *[""] * 8]]), "", [], "no SUS score"),
    "all alike": (export(answers=[[5] * 10]), "", [50], "'P1' gave every item of SUS the same answer"),
    "maybe from 0": (export(answers=[[4, 1] * 5] * 3), "", [87.5] * 3, "may not have run to 5"),
    "in order": (export(FOREIGN), STATED, SCORES, "standard order"),
    "one reworded": (export([*TEXTS[:7], "It is a chore", *TEXTS[8:]]), "", SCORES, "took 'It is a chore'"),
    "twice": (export([*CODES, "Radio"], [[*ANSWERS[0], "a"], [*ANSWERS[1], "b"]]).replace("P2", "P1"), "", SCORES[:2],
              "if 'Radio' says what was rated"),
    "own scores": (export([*CODES, "SUS score"], [[*ANSWERS[0], 55], [*ANSWERS[1], 70]]), "", SCORES[:2],
                   "row 3: is not the SUS score"),
}  # fmt: skip


@pytest.mark.parametrize("case", WARNED)
def test_what_is_odd_is_scored_with_a_warning(tmp_path, case):
    files, settings, scores, message = WARNED[case]
    study = read(tmp_path, files, settings)
    assert scores_of(study) == scores
    assert logged(study.tables, message, "warning")


def test_several_scales_share_a_sheet(tmp_path):
    workload = [f"{name}: how hard was it to reach your performance?" for name in TLX]
    headers = [*TEXTS, "It meets my needs", "Overall it is easy to use", *workload, *(f"w_{name}" for name in TLX)]
    headers += ["Bedford", "Trust 1", "Trust 2"]
    answers = [*ANSWERS[0], "Agree", "Strongly agree", *RATINGS, *WINS, 4, -2, 1]
    study = read(tmp_path, export(headers, [answers]), "scales: {trust: {items: 2, range: [-3, 3], reversed: 1}}")
    expected = {"sus": 55, "umux_lite": 91.67, "tlx": 38.33, "tlx_weighted": 49, "bedford": 4, "trust": 1.5}
    assert {name: scores_of(study, name)[0] for name in expected} == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("wide", [True, False])
def test_a_questionnaire_beside_the_tasks_counts_once_and_a_rating_of_each_task_keeps_it(tmp_path, wide):
    if wide:
        headers = [f"task{task}_{column}" for task in "12" for column in ("success", "bedford")]
        sheet = export([*headers, *NUMBERED], [["YES", 2, "NO", 7, *row] for row in ANSWERS])
        settings = 'reading: {files: {results: {wide: "task{task}_{column}", scale: sus}}}'
    else:
        trials = ((1, "YES", 2), (2, "NO", 7))
        rows = ([f"P{at}", *trial, *row] for at, row in enumerate(ANSWERS) for trial in trials)
        sheet, settings = text_of(["participant", "task", "success", "bedford", *CODES], *rows), ""
    study = read(tmp_path, {"results": sheet}, settings)
    assert len(study.tables["operator_trials"]) == 6
    assert scores_of(study) == SCORES
    assert set(values(study.tables["surveys"], "scale", "task")) == {("sus", None), ("bedford", "1"), ("bedford", "2")}


def test_a_questionnaire_typed_on_a_soldiers_first_row_is_not_about_that_task(tmp_path):
    rows = [["P1", "Load", "YES", *ANSWERS[0]], ["P1", "Aim", "NO", *[""] * 10]]
    study = read(tmp_path, {"results": text_of(["participant", "task", "success", *CODES], *rows)})
    assert scores_of(study) == SCORES[:1]
    assert study.tables["surveys"]["task"].isna().all()


def test_a_workload_whose_performance_runs_upwards_is_queried_until_the_study_says(tmp_path):
    sheet = export(TLX, [[25, 10, 40, 90, 30, 35]] * 3)
    assert logged(read(tmp_path, sheet).tables, "reversed: [performance]", "warning")
    assert scores_of(read(tmp_path, sheet, "scales: {tlx: {reversed: performance}}"), "tlx") == [25] * 3


def test_respondents_names_go_no_further(tmp_path):
    study = read(tmp_path, export().replace("P1", "Dana Okafor"))
    assert scores_of(study) == SCORES
    assert not any("Okafor" in frame.to_csv() for frame in study.tables.values())


def test_designs_side_by_side_become_rows(tmp_path):
    sheet = export([f"{design}_{code}" for design in "AB" for code in CODES], [ANSWERS[0] + ANSWERS[1]])
    study = read(tmp_path, sheet, 'reading: {files: {surveys: {wide: "{design}_{column}"}}}')
    assert scores_of(study) == SCORES[:2]
    assert study.tables["surveys"]["design"].unique().tolist() == ["A", "B"]


def test_a_public_file_gives_its_authors_scores(tmp_path):
    path = outside_data("surveys", "SUS.csv")
    if not path.exists():
        pytest.skip("the public SUS file is not there; docs/validation.md names it")
    study = read(tmp_path, {"SUS.csv": path.read_bytes()})
    assert scores_of(study) == pd.read_csv(path)["SUS Score"].tolist()
