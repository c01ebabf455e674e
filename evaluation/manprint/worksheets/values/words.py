"""Cells that hold words: blanks, yes and no, mental categories and names of things."""

import re
import unicodedata

from manprint.vocabulary import MENTAL_CATEGORIES

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result the file does not hold."""
UNDIVIDED_THIRD_CATEGORY = "III"

_DASHES = "-‐‑‒–—―−"
NOT_APPLICABLE = rf"^(?:n\.? ?[/\\]? ?a\.?|not applicable|[{_DASHES}]*)$"
_NO_VALUE = re.compile(r"nan|nat|null|<na>|\\n|\.|not (?:performed|recorded|done)", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|[A-Z/0]+!|#{2,})|Err:\d+")
_YES = "yes y 1 true t go pass passed p success successful correct sat ok ✓ ✔ ☑ ja wahr oui vrai sí si verdadero"
_NO = "no n 0 false f nogo fail failed failure unsuccessful incorrect unsat ✗ ✘ nein falsch non faux falso"
_FLAGS = dict.fromkeys(_YES.split(), 1.0) | dict.fromkeys(_NO.split(), 0.0)
FLAG_SHAPE = f"^(?:{'|'.join(_FLAGS)}|no.go)$"
_CATEGORIES = {name: name for name in (*MENTAL_CATEGORIES, UNDIVIDED_THIRD_CATEGORY)} | {
    **{"1": "I", "2": "II", "3": UNDIVIDED_THIRD_CATEGORY, "3A": "IIIA", "3B": "IIIB", "4": "IV", "5": "V"},
    **{f"{four}{part}": "IV" for four in ("IV", "4") for part in "ABC"},
    **dict.fromkeys(("I/II", "1/2"), "I/II"),
}


class CellError(ValueError):
    """The cell cannot be read. The message does not quote it, so that cells with one cause are listed together."""


class AmbiguousCellError(CellError):
    """The cell could mean two things, and one setting settles all like it."""


def plain(text: str) -> str:
    """Lower case, with ordinary digits, spaces and hyphens."""
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    return text if text.isascii() else re.sub(f"[{_DASHES}]", "-", text)


def is_not_applicable(text: str) -> bool:
    """Blank, NA, N/A or a dash."""
    return re.fullmatch(NOT_APPLICABLE, text, re.IGNORECASE) is not None


def is_missing(text: str) -> bool:
    """As `is_not_applicable`, plus what programs write for a missing number. In a column of text those are text."""
    return is_not_applicable(text) or _NO_VALUE.fullmatch(text) is not None


def refuse_spreadsheet_error(text: str) -> None:
    if text == UNCALCULATED:
        raise CellError("the formula has no saved result; open the workbook in a spreadsheet and save it again")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise CellError("the cell holds a spreadsheet error; mend its formula, or type NA")


def read_flag(text: str) -> float:
    word = re.sub(r"(?<=no)[-_/ ]+(?=go)|\ufe0f|[.,]0*$", "", plain(text))
    if word not in _FLAGS:
        raise CellError("expected YES or NO (or Y/N, 1/0, TRUE/FALSE, GO/NO-GO, pass/fail)")
    return _FLAGS[word]


def read_mental_category(text: str) -> str:
    word = re.sub(r"^(?:category|cat|tsc)\.?|\.0$|\s", "", plain(text)).upper()
    word = re.sub(r"-(?=[ABC]$)", "", word)
    if category := _CATEGORIES.get(re.sub(r"-|&|AND", "/", word)):
        return category
    raise CellError(f"expected a mental category: {', '.join(MENTAL_CATEGORIES)} or I/II")


def tidy_label(text: str) -> str:
    """A name as typed, on one line, without doubled spaces or invisible characters."""
    visible = re.sub("[\x00-\x08\x0e-\x1f\u00ad\u200b\u200e\u200f\u2060\ufeff]", "", text)
    return " ".join(unicodedata.normalize("NFC", visible).split())
