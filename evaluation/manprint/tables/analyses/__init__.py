"""The answers to the evaluator's questions. Every table in a module of this folder is one of them."""

from manprint.tables.declaration import Table, modules_in, notes_table

ANALYSIS_NOTES = notes_table("analysis_notes", "analyses")

_DECLARED = (each for module in modules_in(__name__).values() for each in vars(module).values())
TABLES = (*dict.fromkeys(each for each in _DECLARED if isinstance(each, Table)), ANALYSIS_NOTES)
