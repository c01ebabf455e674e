"""CSV and its relatives. Rows are numbered as a spreadsheet shows them."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from manprint.worksheets import limits
from manprint.worksheets.cells import Cells, Grid, transposed
from manprint.worksheets.journal import Place
from manprint.worksheets.limits import FileError

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(rb'"?sep=([,;\t|:~^ ])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_BYTES_COUNTED_AT_ONCE = 2**20
_ROWS_PER_BATCH = 50_000
_UNCLOSED_QUOTE = 'a quotation mark (") opens a cell here and swallows the rows below; close it or remove it'

Batch = tuple[list[pa.Array | pa.ChunkedArray], np.ndarray]
"""Some rows as columns, and the number of cells in each row."""


def read_delimited(text: bytes, place: Place, is_header: Callable[[str], bool]) -> Grid:
    """The grid in UTF-8 `text`. The delimiter is the one that splits some row into the most headers."""
    if len(text) > limits.MOST_ROWS:
        limits.check_limit(_count(text, "\n") or _count(text, "\r"), limits.MOST_ROWS, "rows")
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1].decode(), text[declared.end() :]
    else:
        delimiter = _likely_delimiter(text, is_header)
    grid = _grid(text, delimiter, place)
    return (len(grid.columns) == 1 and _split_again(grid, is_header)) or grid


def _split_again(grid: Grid, is_header: Callable[[str], bool]) -> Grid | None:
    """The table in a lone column: CSV that a spreadsheet took for one column and saved so, or cells between spaces."""
    (column,) = grid.columns
    if column.contains("\n") or column.contains("\r"):
        return None
    lines = column.texts.take(column.codes).to_pylist()
    text = "\n".join(lines).encode()
    delimiter = _likely_delimiter(text, is_header)
    if _plausibility(text, delimiter, is_header)[0] > 1:
        return _grid(text, delimiter, grid.place)
    header = next(filter(None, lines), "")
    if is_header(header) or sum(map(is_header, header.split())) < 2:
        return None
    spaced = _grid(re.sub(rb'("[^"\n]*")| +', lambda found: found[1] or b" ", text), " ", grid.place)
    # Where a label has a space in it, or a cell is blank, nothing says which column a word is in.
    return spaced if np.isin(spaced.cells_filled, (0, len(spaced.columns))).all() else None


def _count(text: bytes, character: str) -> int:
    """Many times quicker than `bytes.count`."""
    parts = np.array_split(np.frombuffer(text, np.uint8), len(text) // _BYTES_COUNTED_AT_ONCE + 1)
    return sum(int(np.count_nonzero(part == ord(character))) for part in parts)


def _grid(text: bytes, delimiter: str, place: Place) -> Grid:
    batches = list(_batches(text, delimiter))
    widths = np.concatenate([widths for _, widths in batches] or [np.zeros(0, np.int16)])
    limits.check_shape(len(widths), int(widths.max(initial=0)))
    columns = [_joined(batches, index) for index in range(widths.max(initial=0))]
    grid = Grid(place, columns, delimiter=delimiter, widths=widths)
    if b'"' in text:
        _refuse_swallowed_rows(grid, delimiter, widths)
    return grid


class _Records:
    """Rows read by the standard library, which takes any shape, with how many bytes they have used."""

    def __init__(self, text: bytes, delimiter: str) -> None:
        self.bytes_read = 0
        self._rows_read = 0
        self._reader = csv.reader(self._lines(text), delimiter=delimiter, skipinitialspace=delimiter != " ")

    def _lines(self, text: bytes) -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(text), "utf-8", newline=""):
            self.bytes_read += len(line.encode())
            yield line

    def take(self, count: int) -> list[list[str]]:
        rows: list[list[str]] = []
        try:
            rows.extend(islice(self._reader, count))
        except csv.Error:
            longest = f"a cell is longer than {csv.field_size_limit():,} characters"
            raise FileError(f"{longest}; perhaps {_UNCLOSED_QUOTE}", self._rows_read + len(rows) + 1) from None
        self._rows_read += len(rows)
        return rows


def _likely_delimiter(text: bytes, is_header: Callable[[str], bool]) -> str:
    present = [candidate for candidate in _DELIMITERS if candidate.encode() in text]
    if len(present) < 2:
        return "".join(present) or ","
    return max(present, key=lambda candidate: _plausibility(text, candidate, is_header))


def _plausibility(text: bytes, delimiter: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    try:
        rows = _Records(text, delimiter).take(limits.ROWS_SEARCHED_FOR_HEADER)
    except FileError:
        return 0, 0
    split = [row[: limits.MOST_COLUMNS] for row in rows if len(row) > 1]
    return max((sum(map(is_header, row)) for row in split), default=0), len(split)


def _batches(text: bytes, delimiter: str) -> Iterator[Batch]:
    """Titles are ragged, so the top is read row by row; Arrow reads the rest, many times faster, if it is regular."""
    records = _Records(text, delimiter)
    top = records.take(limits.ROWS_SEARCHED_FOR_HEADER)
    if not top:
        return
    yield _batch(top)
    has_quotes = text.find(b'"', records.bytes_read) >= 0
    has_space_before_quote = has_quotes and f'{delimiter} "'.encode() in text
    if records.bytes_read < len(text) and not has_space_before_quote:
        width = max(len(row) for row in top[-10:])
        if rest := _regular_batch(
            pa.py_buffer(text).slice(records.bytes_read), delimiter, width, has_quotes=has_quotes
        ):
            yield rest
            return
    while rows := records.take(_ROWS_PER_BATCH):
        yield _batch(rows)


def _batch(rows: list[list[str]]) -> Batch:
    limits.check_shape(len(rows), max(map(len, rows)))
    return transposed(rows), np.array([len(row) for row in rows], np.int16)


def _regular_batch(text: pa.Buffer, delimiter: str, width: int, *, has_quotes: bool) -> Batch | None:
    names = [str(index) for index in range(max(width, 1))]
    try:
        table = arrow_csv.read_csv(
            text,
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=has_quotes, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return table.columns, np.full(len(table), len(names), np.int16)


def _joined(batches: list[Batch], index: int) -> Cells:
    chunks: list[pa.Array] = []
    for columns, widths in batches:
        part = columns[index] if index < len(columns) else pa.repeat("", len(widths))
        chunks += part.chunks if isinstance(part, pa.ChunkedArray) else [part]
    return Cells.of(pa.chunked_array(chunks, pa.string()))


def _refuse_swallowed_rows(grid: Grid, delimiter: str, widths: np.ndarray) -> None:
    """A cell that holds a row's worth of delimiters on a later line is rows. In prose, a space follows a comma."""
    enough = max(int(np.median(widths[widths > 0])) - 1, 2)
    for column in [each for each in grid.columns if each.contains(delimiter)]:
        suspects = np.flatnonzero(pc.count_substring(column.texts, delimiter).to_numpy() >= enough)
        for code, text in zip(suspects, column.texts.take(suspects).to_pylist(), strict=True):
            lines = text.splitlines()
            tight = len(re.findall(f"{re.escape(delimiter)}(?! )", text))
            whole_rows = sum(line.count(delimiter) == enough for line in lines[1:])
            if (len(lines) > 1 and tight >= enough) or whole_rows > 1 or _is_ditto(text, delimiter, enough):
                raise FileError(_UNCLOSED_QUOTE, int(np.argmax(column.codes == code)) + 1)


def _is_ditto(text: str, delimiter: str, delimiters: int) -> bool:
    """Ditto marks at the ends of two rows quote the second row."""
    return text.endswith(delimiter) and text.count(delimiter) == delimiters
