"""Detail tables of the `mission` model."""

from manprint.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
