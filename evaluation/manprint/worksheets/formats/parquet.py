"""Parquet. It has no header row, so its first record is row 1."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from manprint.worksheets import limits
from manprint.worksheets.cells import Cells, Grid
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.limits import FileError

_TICKS = {"s": " s", "ms": " ms", "us": "e-6 s", "ns": "e-9 s"}


def read_parquet(path: Path, place: Place, journal: Journal) -> Grid:
    try:
        with pq.ParquetFile(path) as file:
            about = file.metadata
            limits.check_shape(about.num_rows, about.num_columns)
            unpacked = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
            limits.check_limit(unpacked, limits.MOST_UNZIPPED_BYTES, "bytes once unpacked")
            table = file.read()
    except (pa.ArrowException, OSError):
        raise FileError("the Parquet file is damaged; export it again") from None
    columns = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name.startswith("__index_level_"):
            continue
        try:
            texts = _as_text(column).fill_null("")
        except pa.ArrowException:
            journal.warn(place, f"skipped column {name!r}, whose type is neither text, number, date nor time")
        else:
            columns.append(Cells.of(pa.chunked_array([pa.array([name]), *texts.chunks], pa.string())))
    return Grid(place, columns, first_row=0)


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_duration(column.type):
        return pc.binary_join_element_wise(column.cast(pa.int64()).cast(pa.string()), _TICKS[column.type.unit], "")
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    return column.cast(pa.string())
