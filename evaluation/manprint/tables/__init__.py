"""The catalogue: each table and column declared once, with its type, unit and meaning."""

from manprint.tables import analyses, attention, crew, fits, fleet, measures, mission, models, runs, states, worksheets
from manprint.tables.declaration import Table, Tables

GROUPS: dict[str, tuple[Table, ...]] = {
    module.__name__.rpartition(".")[2]: module.TABLES
    for module in (runs, worksheets, measures, fits, models, states, fleet, mission, crew, attention, analyses)
}
CATALOGUE: dict[str, Table] = {table.name: table for group in GROUPS.values() for table in group}

__all__ = ["CATALOGUE", "GROUPS", "Table", "Tables"]
