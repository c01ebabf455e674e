"""From a study folder to validated tables, or to every problem at once."""

from pathlib import Path

from manprint.errors import InputError
from manprint.study.record import Study
from manprint.tables import Tables
from manprint.tables.worksheets import INTAKE_LOG, WORKSHEETS
from manprint.worksheets import assembly
from manprint.worksheets.gathering import gather
from manprint.worksheets.journal import Journal
from manprint.worksheets.layout import forms
from manprint.worksheets.parsing import parse_sheet
from manprint.worksheets.privacy.masking import Masker
from manprint.worksheets.privacy.roster import Roster
from manprint.worksheets.rules import conditions, copies, cross_checks, personnel, rates, spellings, summaries, times
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup, read_setup


def read_study(folder: Path) -> Study:
    """The study in the folder. Raises InputError with every problem of study.yaml and of the worksheets."""
    folder, journal, masker = Path(folder), Journal(), Masker()
    setup = read_setup(folder, journal)
    roster = Roster(masker, journal, keep_as_typed=setup.settings.reading.participants_are_codes)
    sheets = _checked(_read_sheets(folder, setup, masker, roster, journal), setup, roster, journal)
    tables = _tables(sheets, masker)
    if not journal.problems:
        for table in WORKSHEETS:
            journal.problems += assembly.schema_problems(table, tables[table.name])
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
    for draft in sorted(gathered.worksheets, key=lambda draft: draft.form is forms.PERSONNEL):
        sheet = parse_sheet(roster.named(draft), setup.settings, masker, journal)
        if sheet.form in forms.SUMMARIES:
            summaries.complete_summary(sheet)
        elif sheet.form is forms.PERSONNEL:
            personnel.check_scores(sheet)
        elif sheet.form is forms.MAINTENANCE_RATES and (count := draft.fields.get("count")) and count.match:
            rates.complete_rates(sheet, count.match.period, setup)
        sheets.append(sheet)
    return sheets


def _checked(sheets: list[Sheet], setup: Setup, roster: Roster, journal: Journal) -> list[Sheet]:
    baseline = setup.settings.baseline_condition
    spellings.unify_spellings(sheets, [*setup.settings.materiel, *filter(None, [baseline])], journal)
    conditions.settle_conditions(sheets, setup, journal)
    sheets = copies.without_copies(sheets)
    times.query_times(sheets)
    summaries.check_repeats(sheets)
    rates.check_periods(of_forms(sheets, forms.MAINTENANCE_RATES))
    cross_checks.check_kinds_of_activity(sheets)
    if journal.has_all(forms.PERSONNEL.name):
        cross_checks.check_participants(sheets, roster.aliases)
    if journal.has_all(*(form.name for form in forms.FORMS if forms.EQUIPMENT in form.keys)):
        cross_checks.check_rates(sheets, setup)
    return sheets


def _tables(sheets: list[Sheet], masker: Masker) -> Tables:
    tables = {}
    for form in forms.FORMS:
        own = of_forms(sheets, form)
        for sheet in own:
            assembly.mask_sheet(sheet, masker)
        rows = assembly.joined_rows(form.table, own, masker)
        if own and form is forms.PERSONNEL:
            rows = form.table.frame(personnel.merged_personnel(own, rows))
        tables[form.name] = rows
    return {table.name: tables[table.name] for table in WORKSHEETS}
