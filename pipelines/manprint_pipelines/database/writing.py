"""The one writer. It only ever opens a draft, never the published file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from manprint.errors import InputError, Problem
from manprint.tables import CATALOGUE, Table, Tables
from manprint.tables.declaration import SQL_TYPES, Column, count, text
from manprint.tables.runs import DATABASE_FORMAT, RUNS
from manprint_pipelines.database import formats
from manprint_pipelines.database.reading import copy_database
from manprint_pipelines.database.sql_files import identifier, literal, sql_files
from manprint_pipelines.failures import RunError

Connection = duckdb.DuckDBPyConnection
_RUN_ID = count("run_id", "The run that the row belongs to; see the table runs")
_OWN_RUN_ID = "worksheet_run_id"
"""In `history`, the name of a worksheet's own column that happens to be called run_id."""


def add_run(previous: Path | None, target: Path, tables: Tables) -> None:
    """Writes a database that holds the previous one's history and this run, whose row is in `tables["runs"]`."""
    if previous:
        copy_database(previous, target)
    run_id = int(tables[RUNS.name]["run_id"].iloc[0])
    with _draft(target) as connection:
        if previous:
            formats.migrate(connection, previous)
        layout = _Layout(connection)
        for table in CATALOGUE.values():
            if table is not DATABASE_FORMAT:
                _add_rows(connection, layout, table, tables, run_id)
        connection.execute("DELETE FROM main.runs; INSERT INTO main.runs BY NAME FROM history.runs ORDER BY run_id")
        layout.empty_table(DATABASE_FORMAT, DATABASE_FORMAT.columns)
        connection.execute(f"INSERT INTO database_format VALUES ({formats.FORMAT_VERSION})")
        _define_views(connection)


def keep_last_runs(previous: Path, target: Path, keep: int) -> None:
    """Copies what stays into a new file, because DuckDB neither shrinks one nor wipes deleted rows from it."""
    thinned = target.with_name("thinned.duckdb")
    copy_database(previous, thinned)
    with _draft(thinned) as connection:
        [(first,)] = connection.execute(
            "SELECT min(run_id) FROM (FROM runs ORDER BY run_id DESC LIMIT least(?, (SELECT count(*) FROM runs)))",
            [keep],
        ).fetchall()
        for (schema, name), columns in _Layout(connection).tables.items():
            if _RUN_ID.name in columns and (schema == "history" or (schema, name) == ("main", RUNS.name)):
                connection.execute(f"DELETE FROM {schema}.{identifier(name)} WHERE run_id < {first}")
    with _draft(target) as connection:
        connection.execute(f"ATTACH {literal(str(thinned))} AS thinned (READ_ONLY)")
        connection.execute(f"COPY FROM DATABASE thinned TO {identifier(target.stem)}")


@contextmanager
def _draft(path: Path) -> Iterator[Connection]:
    config: dict[str, Any] = formats.OFFLINE | {"storage_compatibility_version": formats.STORAGE_VERSION}
    try:
        with duckdb.connect(path, config=config) as connection:
            connection.execute("SET enable_progress_bar = false; BEGIN")
            yield connection
            # Closing would checkpoint too, but it keeps quiet about a full disk.
            connection.execute("COMMIT; CHECKPOINT")
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        if "checksum" in str(error):
            raise InputError(Problem(f"the published database is damaged; {formats.START_AFRESH}")) from error
        raise RunError(f"cannot write the database: {error}") from error


def _add_rows(connection: Connection, layout: "_Layout", table: Table, tables: Tables, run_id: int) -> None:
    declared = {column.name: column for column in table.columns}
    names = tables[table.name].columns if table.name in tables else declared
    columns = tuple(declared.get(name) or text(name, "A column of the worksheet's own") for name in names)
    layout.empty_table(table, columns)
    if table is RUNS:
        layout.history_table(table, columns)
        selection = "*"
    else:
        kept = [text(_OWN_RUN_ID, each.meaning) if each.name.lower() == _RUN_ID.name else each for each in columns]
        layout.history_table(table, (_RUN_ID, *kept))
        pairs = (f"{identifier(old.name)} AS {identifier(new.name)}" for old, new in zip(columns, kept, strict=True))
        selection = f"{run_id} AS run_id, {', '.join(pairs)}"
    if table.name in tables and len(tables[table.name]):
        name = identifier(table.name)
        connection.register("new_rows", pa.Table.from_pandas(tables[table.name], preserve_index=False, nthreads=1))
        connection.execute(f"INSERT INTO main.{name} FROM new_rows")
        connection.execute(f"INSERT INTO history.{name} BY NAME SELECT {selection} FROM new_rows")


class _Layout:
    """Brings tables into line with the catalogue, and leaves alone those that already are."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.tables: dict[tuple[str, str], dict[str, tuple[str, str]]] = {}
        """Each column's type and comment, by schema and table."""
        connection.execute("CREATE SCHEMA IF NOT EXISTS history")
        columns = connection.execute(
            "SELECT c.schema_name, c.table_name, column_name, data_type, c.comment, t.comment"
            " FROM duckdb_columns() c JOIN duckdb_tables() t USING (database_oid, table_oid) ORDER BY column_index"
        ).fetchall()
        self._meanings = {(schema, table): meaning for schema, table, *_, meaning in columns}
        for schema, table, column, kind, comment, _ in columns:
            self.tables.setdefault((schema, table), {})[column] = (kind, comment)

    def empty_table(self, table: Table, columns: tuple[Column, ...]) -> None:
        wanted = [(column.name, (SQL_TYPES[column.type], column.comment)) for column in columns]
        if list(self.tables.get(("main", table.name), {}).items()) == wanted:
            self._connection.execute(f"DELETE FROM main.{identifier(table.name)}")
        else:
            self._create("main", table, columns)
        self._describe("main", table, columns)

    def history_table(self, table: Table, columns: tuple[Column, ...]) -> None:
        """Columns are only ever added, since earlier runs may have had others."""
        if ("history", table.name) not in self.tables:
            self._create("history", table, columns)
        present = {name.encode().lower() for name in self.tables["history", table.name]}  # DuckDB folds ASCII alone
        for column in columns:
            if column.name.encode().lower() not in present:
                self._connection.execute(f"ALTER TABLE history.{identifier(table.name)} ADD COLUMN {_typed(column)}")
        self._describe("history", table, columns)

    def _create(self, schema: str, table: Table, columns: tuple[Column, ...]) -> None:
        name = f"{schema}.{identifier(table.name)}"
        self._connection.execute(f"CREATE OR REPLACE TABLE {name} ({', '.join(map(_typed, columns))})")
        self.tables[schema, table.name] = {column.name: (SQL_TYPES[column.type], "") for column in columns}
        self._meanings[schema, table.name] = None

    def _describe(self, schema: str, table: Table, columns: tuple[Column, ...]) -> None:
        name, present = f"{schema}.{identifier(table.name)}", self.tables[schema, table.name]
        statements = [
            f"COMMENT ON COLUMN {name}.{identifier(column.name)} IS {literal(column.comment)}"
            for column in columns
            if present.get(column.name, ("", ""))[1] != column.comment
        ]
        if self._meanings[schema, table.name] != table.meaning:
            statements.append(f"COMMENT ON TABLE {name} IS {literal(table.meaning)}")
        if statements:
            self._connection.execute(";".join(statements))


def _typed(column: Column) -> str:
    return f"{identifier(column.name)} {SQL_TYPES[column.type]}"


def _define_views(connection: Connection) -> None:
    """In the order of their names, views first; a view may use only those before it."""
    for view in sql_files("views"):
        connection.execute(f"CREATE OR REPLACE VIEW {view.name} AS {view.sql}")
        connection.execute(f"COMMENT ON VIEW {view.name} IS {literal(view.meaning)}")
    for macro in sql_files("macros"):
        connection.execute(macro.sql)
