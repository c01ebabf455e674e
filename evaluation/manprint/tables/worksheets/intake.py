"""How the files were read."""

from manprint.tables.declaration import Table, text

INTAKE_LOG = Table(
    "intake_log",
    "Each guess that the reader made and each thing that it skipped",
    (
        text("file", "The file, relative to the study folder"),
        text("sheet", "The sheet, in a workbook"),
        text("level", "`warning` if somebody should look", required=True, choices=("info", "warning")),
        text("message", "What the reader did, and why", required=True),
    ),
)
