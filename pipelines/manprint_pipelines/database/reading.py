"""Reading the published database, whoever else has it open."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from manprint.errors import InputError, Problem
from manprint_pipelines.database.formats import OFFLINE, START_AFRESH, format_of
from manprint_pipelines.failures import RunError

_COPY_ATTEMPTS = 3


@contextmanager
def open_read_only(database: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection that can change no file, read no other file, load no extension and undo none of this."""
    with tempfile.TemporaryDirectory(prefix="manprint-") as scratch, _connect(database, Path(scratch)) as connection:
        connection.execute("SET enable_progress_bar = false; SET python_enable_replacements = false")
        connection.execute("SET enable_external_access = false; SET lock_configuration = true")
        format_of(connection, database)
        yield connection


def _connect(database: Path, scratch: Path) -> duckdb.DuckDBPyConnection:
    config: dict[str, Any] = OFFLINE | {"temp_directory": str(scratch / "spill")}
    if not database.with_name(f"{database.name}.wal").exists():
        try:
            return duckdb.connect(database, read_only=True, config=config)
        except duckdb.Error:
            pass
    # A client that opened the file for writing locks out even readers, and its log may belong to an earlier file.
    copy_database(database, scratch / database.name)
    try:
        return duckdb.connect(scratch / database.name, read_only=True, config=config)
    except duckdb.Error:
        raise InputError(Problem(f"this file is damaged, or is no database; {START_AFRESH}", str(database))) from None


def copy_database(source: Path, target: Path) -> None:
    """Takes no lock, so it makes sure that nobody wrote meanwhile."""
    for _ in range(_COPY_ATTEMPTS):
        before = source.stat().st_mtime_ns
        try:
            shutil.copyfile(source, target)
        except PermissionError as error:
            raise RunError(f"cannot read {source}; if a SQL client has it open, reopen it there read-only") from error
        if source.stat().st_mtime_ns == before:
            return
    raise RunError(f"a SQL client keeps writing to {source}; reopen it there read-only")


def records(connection: duckdb.DuckDBPyConnection, sql: str) -> list[dict[str, Any]]:
    cursor = connection.execute(sql)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
