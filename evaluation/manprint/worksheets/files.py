"""The files of a study's `worksheets` folder, each opened by what it holds rather than by its ending."""

import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from manprint.worksheets import limits
from manprint.worksheets.cells import Grid
from manprint.worksheets.formats.delimited import read_delimited
from manprint.worksheets.formats.encodings import as_utf8
from manprint.worksheets.formats.parquet import read_parquet
from manprint.worksheets.formats.spreadsheet import grids_of
from manprint.worksheets.formats.workbooks import is_workbook, read_workbook, refuse_lookalike
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.limits import FileError

WORKSHEETS_FOLDER = "worksheets"
_TEXT_ENDINGS = (".csv", ".tsv", ".tab", ".txt")
_ENDINGS = (*_TEXT_ENDINGS, ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".fods", ".parquet", ".pq")
_DOCUMENT_ENDINGS = (".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".db", ".ini")
_PARQUET = b"PAR1"
_BYTES_LOOKED_AT = 4096
_BYTES_SEARCHED_FOR_TABLE = 5_000_000
_LOCKS = ("~$", ".~lock.")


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
            may_hold_data = ending in _ENDINGS and not path.name.startswith("._")
            journal.log(place, "skipped: a hidden file", "warning" if may_hold_data else "info")
        elif ending in _ENDINGS:
            found.append(path)
        else:
            level = "info" if ending in _DOCUMENT_ENDINGS and not _has_table(path) else "warning"
            journal.log(place, "skipped: only CSV, TSV, xlsx, xlsb, xls, ods and Parquet files are read", level)
    return found


def place_of(path: Path, folder: Path) -> Place:
    # A file name need not be valid Unicode, and a table's text must.
    return Place(os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace"))


def _is_litter(name: str) -> bool:
    return name.startswith((*_LOCKS, ".", "__MACOSX"))


def _has_table(document: Path) -> bool:
    ending = document.suffix.lower()
    if ending not in (".md", ".db", ".docx") or not document.is_file():
        return False
    try:
        if ending == ".docx":
            with zipfile.ZipFile(document) as archive, archive.open("word/document.xml") as part:
                return b"<w:tbl>" in part.read(_BYTES_SEARCHED_FOR_TABLE)
        with document.open("rb") as stream:
            return re.search(rb"^SQLite|^.{8}DUCK|-:? ?\| ?:?-", stream.read(_BYTES_SEARCHED_FOR_TABLE)) is not None
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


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
            start = stream.read(_BYTES_LOOKED_AT)
        if start.startswith(_PARQUET):
            return [read_parquet(path, place, journal)]
        if is_workbook(start):
            return grids_of(read_workbook(path, start), place.file, journal)
        if path.suffix.lower() != ".txt":
            refuse_lookalike(start)
        if path.suffix.lower() in (*_TEXT_ENDINGS, ".xls"):  # many databases give that ending to text
            return [read_delimited(as_utf8(path.read_bytes(), code_page, place, journal), place, is_header)]
        raise FileError(f"the content is not that of a {path.suffix} file; if it is text, end its name in .csv")
    except FileError as error:
        journal.refuse_file(place, str(error), error.row)
    except OSError as error:
        journal.refuse_file(place, f"cannot read the file: {error.strerror}")
    return []
