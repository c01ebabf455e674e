"""Opens a workbook with the reader for what it holds."""

import json
import subprocess
import sys
import zipfile
from itertools import chain
from pathlib import Path

from manprint.worksheets.formats.ods import read_ods
from manprint.worksheets.formats.package import Package, elements
from manprint.worksheets.formats.shown import clock_text, number_text
from manprint.worksheets.formats.signatures import OLD_EXCEL, SAVE_AGAIN, ZIP
from manprint.worksheets.formats.spreadsheet import Workbook
from manprint.worksheets.formats.xls import read_xls
from manprint.worksheets.formats.xlsb import read_xlsb
from manprint.worksheets.formats.xlsx import read_xlsx
from manprint.worksheets.limits import FileError

_PASSWORD = "the workbook is protected by a password; open it and save a copy without one"
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
_VALUES_ONLY = (
    "the workbook is irregular, and only its values could be read. Number formats, error cells and hidden or "
    f"struck-through rows went unseen; check the times and labels, or {SAVE_AGAIN}"
)


def read_workbook(path: Path, start: bytes) -> Workbook:
    try:
        if ZIP in start:
            with zipfile.ZipFile(path) as archive:
                return _read_zipped(Package(archive))
        return read_xls(path) if OLD_EXCEL.match(start) else read_ods(elements(lambda: path.open("rb")))
    except (FileError, MemoryError):
        raise
    except Exception as error:  # parsers fail in many ways, and their messages can quote cells
        if "encrypted" in str(error) or _ENCRYPTED_PACKAGE in path.read_bytes():
            raise FileError(_PASSWORD) from None
    return _values_only(path)


def _read_zipped(package: Package) -> Workbook:
    if content := package.find("content.xml"):
        manifest = package.find("META-INF/manifest.xml")
        if manifest and any(tag == "encryption-data" for tag, _ in package.elements(manifest)):
            raise FileError(_PASSWORD)
        parts = filter(None, (package.find("styles.xml"), content))
        workbook = read_ods(chain.from_iterable(map(package.elements, parts)))
    elif main := package.linked("", "officedocument", "xl/workbook.xml", "xl/workbook.bin"):
        workbook = (read_xlsb if main.lower().endswith(".bin") else read_xlsx)(package, main)
    else:
        raise FileError("this is a zip archive with no workbook's parts in it; unpack it, or export it as .xlsx")
    if not workbook.sheets:
        raise FileError(f"no sheet of cells was found in this document; if it has one, {SAVE_AGAIN}")
    return workbook


def _values_only(path: Path) -> Workbook:
    command = [sys.executable, "-P", str(Path(__file__).with_name("calamine.py")), str(path)]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode or not (sheets := json.loads(done.stdout)):
        raise FileError(f"the file is incomplete, irregular or no workbook; if you can, {SAVE_AGAIN}")
    workbook = Workbook(warnings=[_VALUES_ONLY])
    for name, hidden, rows, merged in sheets:
        sheet = workbook.add_sheet(name, hidden=hidden)
        sheet.merged = merged
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                sheet.put(row, column, _text(value))
    return workbook


def _text(value: str | float | list[float]) -> str:
    """A clock with no seconds may be a typed 1:30, so it is left as ambiguous as that."""
    if isinstance(value, list):
        return clock_text(value[0], shows_seconds=False)
    return value if isinstance(value, str) else number_text(value)
