"""A last resort for a workbook that the other readers refuse: prints its sheets as JSON.

It runs as a program of its own. Calamine sets aside memory for the whole rectangle in use, and ends the process if it
cannot have it.
"""

import contextlib
import json
import sys
from datetime import datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_BYTES = 2_000_000_000


def _value(value: object) -> object:
    """A time is a list of its seconds."""
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        return [value.total_seconds()]
    return str(value).upper() if isinstance(value, bool) else value if isinstance(value, float) else str(value)


def main(path: str) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    sheets = []
    with open(path, "rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:  # noqa: PTH123
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                rows = [list(map(_value, row)) for row in sheet.to_python(skip_empty_area=False)]
                is_hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append((about.name, is_hidden, rows, sheet.merged_cell_ranges or []))
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
