"""What a file's first bytes say that it is."""

import re

from manprint.worksheets.limits import FileError

ZIP = b"PK\x03\x04"
"""Not always at the very start: a web server may have sent a blank line or a notice first."""
OLD_EXCEL = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00..[\x05\x10]\x00", re.DOTALL)
_FLAT_ODS = re.compile(rb"\W*<.*<office:document\s", re.DOTALL)
SAVE_AGAIN = "open it in a spreadsheet and save it as .xlsx"
_LOOKALIKES = {
    r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet|<Workbook": "an XML Spreadsheet 2003 file (SpreadsheetML)",
    r"MIME-Version:": "a web archive (MHTML), as some programs export",
    r"<(?:!doctype html|html|head|body|meta|table|div|style)\b": "a web page (HTML), as many databases export",
    r"<\?xml": "an XML file",
    r"%PDF": "a PDF document",
}


def is_workbook(start: bytes) -> bool:
    return ZIP in start or bool(OLD_EXCEL.match(start) or _FLAT_ODS.match(start))


def refuse_lookalike(start: bytes) -> None:
    """Many programs give the ending of a workbook to a file that a spreadsheet can only import."""
    text = start.replace(b"\x00", b"").decode("ascii", "ignore").lstrip()
    if text.startswith(("<", "MIME", "%PDF")):
        for pattern, kind in _LOOKALIKES.items():
            if re.search(pattern, text, re.IGNORECASE | re.DOTALL):
                raise FileError(f"this is {kind}, whatever its name says; {SAVE_AGAIN}")
