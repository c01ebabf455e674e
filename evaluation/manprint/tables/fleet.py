"""Detail tables of the `fleet` model."""

from manprint.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
