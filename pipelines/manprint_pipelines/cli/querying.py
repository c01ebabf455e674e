"""`manprint sql`."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from manprint.errors import InputError
from manprint.names import find_name, unknown_name
from manprint_pipelines.cli.formats import Format, Row, write_rows
from manprint_pipelines.database.reading import open_read_only
from manprint_pipelines.database.sql_files import identifier, sql_files
from manprint_pipelines.results_folder import DATABASE, ResultsFolder

_ROWS_AT_A_TIME = 10_000
_READS = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN, duckdb.StatementType.MULTI)
_READ_ONLY = "`manprint sql` only reads the results; to save rows, use --format csv and redirect the output"


def list_queries(form: Format) -> None:
    write_rows(["query", "shows"], [(each.name, each.meaning) for each in sql_files("queries")], form, sys.stdout)


def query_and_print(query: str, out: Path, form: Format) -> None:
    with open_read_only(ResultsFolder.holding_results(out).newest(DATABASE)) as connection:
        try:
            cursor = connection.execute(_reading(connection, _statement(connection, query)))
            write_rows([column[0] for column in cursor.description], _rows(cursor), form, sys.stdout)
        except duckdb.PermissionException:
            raise InputError(f"the query reaches outside the database. {_READ_ONLY}") from None
        except (duckdb.OutOfMemoryException, duckdb.InternalException, duckdb.InterruptException):
            raise
        except duckdb.Error as error:
            raise InputError(" ".join(str(error).partition("\n\nLINE")[0].split("\n")).strip()) from None


def _statement(connection: duckdb.DuckDBPyConnection, query: str) -> str:
    """A single word names a ready-made query, a table or a view."""
    word = query.strip().removesuffix(".sql").replace("-", "_")
    if not re.fullmatch(r"\w+", word):
        return query
    tables = {name: f"FROM {identifier(name)}" for (name,) in connection.execute("SHOW TABLES").fetchall()}
    named = {each.name: each.sql for each in sql_files("queries")}
    if name := find_name(word, named | tables):
        return (tables | named)[name]
    raise InputError(f"{unknown_name('query or table', query, named | tables)} (`manprint sql` lists the queries)")


def _reading(connection: duckdb.DuckDBPyConnection, sql: str) -> str:
    statements = connection.extract_statements(sql)
    if not statements:
        raise InputError("the query is empty; `manprint sql` lists the ready-made ones")
    # The connection would refuse a change too, but less clearly. A PIVOT first makes a temporary type of its own.
    if statements[-1].type not in _READS:
        raise InputError(_READ_ONLY)
    return sql


def _rows(cursor: duckdb.DuckDBPyConnection) -> Iterator[Row]:
    while rows := cursor.fetchmany(_ROWS_AT_A_TIME):
        yield from rows
