"""Detail tables of the `attention` model."""

from manprint.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
