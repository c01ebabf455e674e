"""The files of a study's `worksheets` folder, each opened by what it holds rather than by its ending."""

import os
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from manprint.worksheets import limits
from manprint.worksheets.cells import Grid
from manprint.worksheets.formats import ods, xlsx
from manprint.worksheets.formats.delimited import read_delimited
from manprint.worksheets.formats.encodings import as_utf8
from manprint.worksheets.formats.parquet import read_parquet
from manprint.worksheets.formats.spreadsheet import WorkbookSheet, check_unzipped_size, grids_of
from manprint.worksheets.formats.xls import read_xls
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.limits import FileError

WORKSHEETS_FOLDER = "worksheets"
_TEXT_ENDINGS = (".csv", ".tsv", ".tab", ".txt")
_ENDINGS = (*_TEXT_ENDINGS, ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".pq")
_DOCUMENT_ENDINGS = (".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".db", ".ini")
_ZIP, _COMPOUND_FILE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_LOCKS = ("~$", ".~lock.")
_DAMAGED = "the workbook is damaged, protected by a password or of an unknown kind; open it and save it as .xlsx"


def find_files(folder: Path, journal: Journal) -> list[Path]:
    """The files to read, in a fixed order. The others are logged."""
    found = []
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    for entry in entries:
        if entry.suffix.lower() in _ENDINGS and entry.suffix.lower() != ".txt" and not _is_litter(entry.name):
            journal.warn(Place(entry.name), f"skipped: only files in the {WORKSHEETS_FOLDER} folder are read")
    roots = [entry for entry in entries if entry.name.lower() == WORKSHEETS_FOLDER and entry.is_dir()]
    for count, path in enumerate(_walk(roots, folder, journal), 1):
        limits.check_file_count(count, WORKSHEETS_FOLDER)
        place, ending = place_of(path, folder), path.suffix.lower()
        if path.name.startswith(_LOCKS):
            journal.log(place, "skipped: a lock file. If its workbook is open, only what has been saved is read")
        elif _is_litter(path.name):
            journal.log(place, "skipped: a hidden file")
        elif ending in _ENDINGS:
            found.append(path)
        else:
            level = "info" if ending in _DOCUMENT_ENDINGS else "warning"
            journal.log(place, "skipped: only CSV, TSV, xlsx, xls, ods and Parquet files are read", level)
    return found


def place_of(path: Path, folder: Path) -> Place:
    # A file name need not be valid Unicode, and a table's text must.
    return Place(os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace"))


def _is_litter(name: str) -> bool:
    return name.startswith((*_LOCKS, ".", "__MACOSX"))


def _walk(roots: list[Path], folder: Path, journal: Journal) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        journal.refuse_file(place_of(Path(error.filename), folder), f"cannot read the folder: {error.strerror}")

    seen = set()
    for root in roots:
        for parent, folders, names in os.walk(root, onerror=refuse, followlinks=True):
            real = Path(parent).resolve()
            folders[:] = [] if real in seen else sorted(name for name in folders if not _is_litter(name))
            if real not in seen:
                yield from (Path(parent, name) for name in sorted(names))
            seen.add(real)


def read_grids(
    path: Path, place: Place, code_page: str | None, is_header: Callable[[str], bool], journal: Journal
) -> list[Grid]:
    """The file's sheets; none, and a problem in the journal, if it cannot be read."""
    try:
        if not path.is_file():
            raise FileError("this is a broken link, or not an ordinary file")
        limits.check_limit(path.stat().st_size, limits.MOST_FILE_BYTES, "bytes")
        with path.open("rb") as stream:
            start = stream.read(64)
        if start.startswith(_PARQUET):
            return [read_parquet(path, place, journal)]
        if start.startswith((_ZIP, _COMPOUND_FILE)):
            return grids_of(_workbook_sheets(path, is_zip=start.startswith(_ZIP)), place.file, journal)
        is_text_export = path.suffix.lower() == ".xls" and b"<" not in start  # as many databases write
        if path.suffix.lower() in _TEXT_ENDINGS or is_text_export:
            return [read_delimited(as_utf8(path.read_bytes(), code_page, place, journal), place, is_header)]
        raise FileError(f"the content is not that of a {path.suffix} file; open it and save it as .xlsx or CSV")
    except FileError as error:
        journal.refuse_file(place, str(error), error.row)
    except OSError as error:
        journal.refuse_file(place, f"cannot read the file: {error.strerror}")
    return []


def _workbook_sheets(path: Path, *, is_zip: bool) -> list[WorkbookSheet]:
    try:
        if not is_zip:
            return read_xls(path)
        with zipfile.ZipFile(path) as archive:
            check_unzipped_size(archive)
            return ods.read_ods(archive) if ods.CONTENT_PART in archive.namelist() else xlsx.read_xlsx(path, archive)
    except (FileError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # parsers fail in many ways, a Rust panic among them, and their messages can quote cells
        raise FileError(_DAMAGED) from None
