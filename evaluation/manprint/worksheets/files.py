"""A worksheet's file, opened by what it holds rather than by its ending. Only the reader that it needs is imported."""

from collections.abc import Callable
from pathlib import Path

from manprint.worksheets import limits
from manprint.worksheets.cells import Grid
from manprint.worksheets.formats.delimited import read_delimited
from manprint.worksheets.formats.encodings import as_utf8
from manprint.worksheets.formats.signatures import is_workbook, refuse_lookalike
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.limits import FileError
from manprint.worksheets.listing import TEXT_ENDINGS

_PARQUET = b"PAR1"
_BYTES_LOOKED_AT = 4096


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
            from manprint.worksheets.formats.parquet import read_parquet

            return [read_parquet(path, place, journal)]
        if is_workbook(start):
            from manprint.worksheets.formats.spreadsheet import grids_of
            from manprint.worksheets.formats.workbooks import read_workbook

            return grids_of(read_workbook(path, start), place.file, journal)
        if path.suffix.lower() != ".txt":
            refuse_lookalike(start)
        if path.suffix.lower() in (*TEXT_ENDINGS, ".xls"):  # many databases give that ending to text
            return [read_delimited(as_utf8(path.read_bytes(), code_page, place, journal), place, is_header)]
        if not start:
            raise FileError("the file is empty; export it again")
        raise FileError(f"the content is not that of a {path.suffix} file; if it is text, end its name in .csv")
    except FileError as error:
        journal.refuse_file(place, str(error), error.row)
    except OSError as error:
        journal.refuse_file(place, f"cannot read the file: {error.strerror}")
    return []
