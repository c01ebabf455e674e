"""The catalogue: each table and column declared once. Every module here that has `TABLES` is a group of it."""

from manprint.tables.declaration import Table, Tables, modules_in

_FIRST = ("runs", "worksheets", "measures", "fits", "models")
_MODULES = modules_in(__name__)
GROUPS: dict[str, tuple[Table, ...]] = {
    name: _MODULES[name].TABLES for name in (*_FIRST, *_MODULES) if hasattr(_MODULES[name], "TABLES")
}
CATALOGUE: dict[str, Table] = {table.name: table for group in GROUPS.values() for table in group}

__all__ = ["CATALOGUE", "GROUPS", "Table", "Tables"]
