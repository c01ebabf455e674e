"""From a study folder to validated tables, or to every problem at once."""

from pathlib import Path

import pandas as pd

from manprint.errors import InputError
from manprint.study.record import Study
from manprint.tables.worksheets import INTAKE_LOG
from manprint.worksheets import assembly
from manprint.worksheets.gathering import gather
from manprint.worksheets.journal import Journal
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.own_columns import with_own_columns
from manprint.worksheets.parsing import parse_sheet
from manprint.worksheets.privacy.masking import Masker
from manprint.worksheets.privacy.roster import Roster
from manprint.worksheets.registry import FORMS
from manprint.worksheets.rules import activities, conditions, copies, spellings
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup, read_setup


def read_study(folder: Path) -> Study:
    """The study in the folder. Raises InputError with every problem of study.yaml and of the worksheets."""
    return read_forms(Path(folder), FORMS)


def read_forms(folder: Path, forms: tuple[Form, ...]) -> Study:
    journal, masker = Journal(), Masker()
    setup = read_setup(folder, forms, journal)
    roster = Roster(masker, journal, keep_as_typed=setup.settings.reading.participants_are_codes)
    sheets = _checked(_read_sheets(folder, setup, masker, roster, journal), setup, journal)
    tables = {form.name: _table(form, of_forms(sheets, form), masker) for form in forms}
    if not journal.problems:
        for form in forms:
            journal.problems += assembly.schema_problems(form.table, tables[form.name])
    if journal.problems:
        raise InputError(assembly.masked_problems(journal.problems, masker))
    return Study(
        setup.settings, tables | {INTAKE_LOG.name: assembly.log_table(journal.entries, masker)}, setup.document
    )


def _read_sheets(folder: Path, setup: Setup, masker: Masker, roster: Roster, journal: Journal) -> list[Sheet]:
    gathered = gather(folder, setup, masker, journal)
    roster.learn(gathered.worksheets, gathered.rosters)
    sheets = []
    # Personnel comes last, since an export is joined to the people whom the other sheets name.
    for raw in sorted(gathered.worksheets, key=lambda raw: raw.form.lists_people):
        named = with_own_columns(roster.named(raw), setup.settings, masker, journal)
        sheet = parse_sheet(named, setup.settings, masker, journal)
        sheet.aliases = roster.aliases
        if sheet.form.complete:
            sheet.form.complete(sheet, setup)
        sheets.append(sheet)
    return sheets


def _checked(sheets: list[Sheet], setup: Setup, journal: Journal) -> list[Sheet]:
    baseline = setup.settings.baseline_condition
    spellings.unify_spellings(sheets, [*setup.settings.materiel, *filter(None, [baseline])], journal)
    conditions.settle_conditions(sheets, setup, journal)
    sheets = copies.without_copies(sheets)
    activities.check_kinds_of_activity(sheets)
    for form in setup.forms:
        if form.check and of_forms(sheets, form):
            form.check(sheets, setup)
    return sheets


def _table(form: Form, sheets: list[Sheet], masker: Masker) -> pd.DataFrame:
    for sheet in sheets:
        assembly.mask_sheet(sheet, masker)
    rows = assembly.joined_rows(form.table, sheets, masker)
    return form.table.frame(form.merge(sheets, rows)) if form.merge and sheets else rows
