"""Detail tables of the `crew` model."""

from manprint.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
