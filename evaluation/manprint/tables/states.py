"""Detail tables of the `states` model."""

from manprint.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
