"""The worksheets once validated. Times are in seconds, whatever unit they were typed in."""

from manprint.tables.declaration import Table, modules_in
from manprint.tables.worksheets.handbook import SOURCE
from manprint.tables.worksheets.intake import INTAKE_LOG

_DECLARED = (each for module in modules_in(__name__).values() for each in vars(module).values())
TABLES = tuple(dict.fromkeys(each for each in _DECLARED if isinstance(each, Table)))
WORKSHEETS = tuple(table for table in TABLES if set(SOURCE) <= set(table.columns))

__all__ = ["INTAKE_LOG", "SOURCE", "TABLES", "WORKSHEETS"]
