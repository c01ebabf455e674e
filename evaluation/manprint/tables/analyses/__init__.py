"""The answers to the evaluator's questions. Every table in a module of this folder is one of them."""

from dataclasses import replace

from manprint.tables.declaration import Table, flag, modules_in, notes_table, text

_NOTES = notes_table("analysis_notes", "analyses")
_LACK = text("lack", "If a question could not be answered, what it needs; null for a caution")
_IS_ASKED = flag("is_asked", "With a lack: whether study.yaml states the question; null for a caution")
ANALYSIS_NOTES = replace(_NOTES, columns=(*_NOTES.columns, _LACK, _IS_ASKED))

_DECLARED = (each for module in modules_in(__name__).values() for each in vars(module).values())
TABLES = (*dict.fromkeys(each for each in _DECLARED if isinstance(each, Table)), ANALYSIS_NOTES)
