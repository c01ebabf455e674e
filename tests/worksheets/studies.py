"""Writes small studies for the tests, in each format."""

import datetime as dt
import io
import textwrap
from typing import NamedTuple

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from manprint.errors import InputError
from manprint.worksheets.intake import read_study

MINUTES = "name: Test\ntime_unit: minutes\n"
TRIALS = "participant,task,success,time\n01,Load,YES,1.5\n02,Load,NO,2\n"
TRIAL_VALUES = [("01", "Load", True, 90.0), ("02", "Load", False, 120.0)]
SOURCE = ["source_file", "source_sheet", "source_row"]


class Styled(NamedTuple):
    """A stored number with its format."""

    value: float
    format: str


class Merged(NamedTuple):
    value: object
    rows: int = 1
    columns: int = 1


class Formula(NamedTuple):
    formula: str
    result: object = 0


def write_study(folder, files, settings=MINUTES):
    """A name with no ending is a CSV file."""
    (folder / "worksheets").mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(settings, encoding="utf-8")
    for name, content in files.items():
        path = folder / "worksheets" / (name if "." in name else f"{name}.csv")
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).encode())
    return folder


def tables_of(folder, files, settings=MINUTES):
    return read_study(write_study(folder, files, settings)).tables


def problems_of(folder, files, settings=MINUTES):
    with pytest.raises(InputError) as raised:
        tables_of(folder, files, settings)
    return raised.value.problems


def only_problem(folder, files, settings=MINUTES):
    (problem,) = problems_of(folder, files, settings)
    return problem


def values(frame, *columns):
    """Rows as tuples, with None for null."""
    chosen = frame[list(columns)].astype(object)
    return list(chosen.where(chosen.notna(), None).itertuples(index=False, name=None))


def trial_values(tables):
    return values(tables["operator_trials"], "participant", "task", "success", "time_s")


def logged(tables, words, level=None):
    log = tables["intake_log"]
    return any(words in row.message and level in (None, row.level) for row in log.itertuples())


def recipe(settings, name="a.csv", study=MINUTES):
    return f"{study}reading:\n  files:\n    '{name}': {{{settings}}}\n"


def warnings_of(tables):
    return tables["intake_log"].query("level == 'warning'")["message"].tolist()


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in (None, ""))


def xlsx(sheets, hidden=(), **options):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "dd-mmm-yy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, c, cell in _cells(rows):
                if isinstance(cell, Merged):
                    sheet.merge_range(r, c, r + cell.rows - 1, c + cell.columns - 1, cell.value)
                elif isinstance(cell, Styled):
                    sheet.write(r, c, cell.value, book.add_format({"num_format": cell.format}))
                elif isinstance(cell, Formula):
                    sheet.write_formula(r, c, cell.formula, None, cell.result)
                else:
                    sheet.write(r, c, cell)
    return stream.getvalue()


def xls(sheets):
    book, stream = xlwt.Workbook(style_compression=2), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell in _cells(rows):
            if isinstance(cell, Merged):
                sheet.write_merge(r, r + cell.rows - 1, c, c + cell.columns - 1, cell.value)
            elif isinstance(cell, Styled):
                sheet.write(r, c, cell.value, xlwt.easyxf(num_format_str=cell.format))
            elif isinstance(cell, Formula):
                sheet.row(r).set_cell_error(c, "#DIV/0!") if cell.result == "#DIV/0!" else sheet.write(
                    r, c, cell.result
                )
            elif isinstance(cell, dt.date):
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str="DD-MMM-YY"))
            else:
                sheet.write(r, c, cell)
    book.save(stream)
    return stream.getvalue()


def ods(sheets):
    document, stream = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            sheet.addElement(element := table.TableRow())
            for cell in row:
                element.addElement(_ods_cell(cell))
            element.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
        rest.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        document.spreadsheet.addElement(sheet)
    document.save(stream)
    return stream.getvalue()


def _ods_cell(cell, **spans):
    shown = str(cell)
    if cell in (None, ""):
        return table.TableCell()
    if isinstance(cell, Merged):
        return _ods_cell(cell.value, numberrowsspanned=cell.rows, numbercolumnsspanned=cell.columns)
    if isinstance(cell, Formula):
        return _ods_cell(cell.result, formula=f"of:{cell.formula}")
    if isinstance(cell, Styled) and "%" in cell.format:
        about = {"valuetype": "percentage", "value": cell.value}
    elif isinstance(cell, Styled):
        minutes, seconds = divmod(round(cell.value * 86_400, 3), 60)
        hours, minutes = divmod(int(minutes), 60)
        about = {"valuetype": "time", "timevalue": f"PT{hours:02}H{minutes:02}M{seconds:g}S"}
        shown = f"{hours:02}:{minutes:02}" + (f":{seconds:02.0f}" if "s" in cell.format else "")
    elif isinstance(cell, bool):
        about = {"valuetype": "boolean", "booleanvalue": shown.lower()}
    elif isinstance(cell, dt.date):
        about = {"valuetype": "date", "datevalue": cell.isoformat()}
    else:
        about = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
    element = table.TableCell(**about, **spans)
    element.addElement(text.P(text=shown))
    return element


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
