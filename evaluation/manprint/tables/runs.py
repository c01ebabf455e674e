"""What each run was made from."""

from manprint.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
