"""The answers to the evaluator's questions."""

from manprint.tables.declaration import Table, notes_table

ANALYSIS_NOTES = notes_table("analysis_notes", "analyses")

TABLES: tuple[Table, ...] = (ANALYSIS_NOTES,)
