"""Which tables of a database are manprint's, and which a user's own."""

import itertools
import logging

from duckdb import DuckDBPyConnection

from manprint.tables import CATALOGUE
from manprint.tables.runs import DATABASE_FORMAT
from manprint_pipelines.database.sql_files import identifier

_SCHEMAS = ("main", "history")
_log = logging.getLogger("manprint")


def our_tables(connection: DuckDBPyConnection) -> set[tuple[str, str]]:
    """By schema and name. The name is not enough, since a user may have taken it before a later release did."""
    listed = connection.execute("SELECT schema_name, table_name, comment FROM duckdb_tables()").fetchall()
    present = {(schema, name) for schema, name, _ in listed}
    paired = {name for name in CATALOGUE if all((schema, name) in present for schema in _SCHEMAS)}
    return {
        (schema, name)
        for schema, name, comment in listed
        if schema in _SCHEMAS and name in CATALOGUE
        if name in paired or name == DATABASE_FORMAT.name or comment == CATALOGUE[name].meaning
    }


def make_room(connection: DuckDBPyConnection) -> None:
    """Renames a user's table or view that has the name of a table that is new to this database."""
    ours = our_tables(connection)
    listed = connection.execute("SELECT table_schema, table_name, table_type FROM information_schema.tables").fetchall()
    taken = {name.lower() for _, name, _ in listed}
    for schema, name, kind in listed:
        if schema in _SCHEMAS and name.lower() in CATALOGUE and (schema, name) not in ours:
            own = next(each for n in itertools.count(1) if (each := f"{name}_own_{n}").lower() not in taken)
            what = "VIEW" if kind == "VIEW" else "TABLE"
            connection.execute(f"ALTER {what} {schema}.{identifier(name)} RENAME TO {identifier(own)}")
            _log.warning("The results now have a table %s, so yours of that name is now %s.", name.lower(), own)
