"""The database's format version, and the way from an older one to this."""

from collections.abc import Mapping
from pathlib import Path

import duckdb

from manprint.errors import InputError, Problem

FORMAT_VERSION = 1
MIGRATIONS: Mapping[int, str] = {}
"""The SQL that takes the schema `history` from each older format to the next.

A new table or column needs none: the publisher adds it, null for earlier runs. Renaming or retyping one does.
"""

STORAGE_VERSION = "v1.0.0"
"""DuckDB's own file format, held at the oldest so that every client from 1.0 on can open it."""
OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
START_AFRESH = "restore it from a backup, or move it away to start a new history"


def format_of(connection: duckdb.DuckDBPyConnection, shown_as: Path) -> int:
    """Raises InputError for a database that this version must not read or replace."""
    try:
        [(version,)] = connection.execute("SELECT format_version FROM database_format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        raise InputError(Problem("manprint did not write this database; move it away", str(shown_as))) from None
    if version > FORMAT_VERSION:
        cause = f"a newer manprint wrote this database in format {version}, and this one knows up to {FORMAT_VERSION}"
        raise InputError(Problem(f"{cause}; upgrade manprint, or choose another folder with --out", str(shown_as)))
    return version


def migrate(connection: duckdb.DuckDBPyConnection, shown_as: Path) -> None:
    for version in range(format_of(connection, shown_as), FORMAT_VERSION):
        connection.execute(MIGRATIONS[version])
