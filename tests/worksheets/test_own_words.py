"""Masking leaves the program's own words alone, and nobody else's."""

from manprint.worksheets.privacy.masking import Masker
from tests.worksheets.studies import logged, tables_of


def test_form_typed_down_a_column_of_names(tmp_path):
    form = "Name,01\nTime in seconds,40\nWas it slow? (If so say why),fog\n"
    tables = tables_of(tmp_path, {"form": form})
    assert (logged(tables, "if it holds data, give it a header row"), logged(tables, "[name]")) == (True, False)


def test_surname_that_is_a_word_of_a_message():
    masker = Masker()
    masker.learn("name", ["Ann Merged", "Bo Value"])
    ours = "gave the value of a merged cell to the rows that it spans (2 in all)"
    assert masker.message(f"column 'Ann Merged', 'value': {ours}") == f"column '[name]', '[name]': {ours}"
    assert masker.text("the value of a merged cell") == "the [name] of a [name] cell"


def test_remark_under_name_gives_its_names_and_not_its_grammar():
    masker = Masker()
    masker.learn("name", ["Kowalski was not in the trial", "What is your first name?"])
    assert masker.text("Kowalski was first in the trial") == "[name] was first in the trial"
