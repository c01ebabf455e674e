"""report.html: one file with no scripts, which asks the network for nothing."""

import math
import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from manprint.report import palette
from manprint.report.results import open_results
from manprint.report.sections import all_sections

_SYMBOL = re.compile(r"\b(A_[Mo]|P_(?:m|soldier|materiel)|ST_[io])\b")
# Control characters, and those that would turn the rest of a sentence round.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u202a-\u202e]")
_MARKING_LETTERS_PER_LINE = 85


def write_report(database: Path, target: Path) -> None:
    with open_results(database) as results:
        page = (
            _environment()
            .get_template("report.html")
            .render(
                run=results.run,
                sections=all_sections(results),
                marking_lines=math.ceil(len(results.run.marking or "") / _MARKING_LETTERS_PER_LINE),
            )
        )
    target.write_text(_UNPRINTABLE.sub("\ufffd", page), encoding="utf-8", newline="\n")


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("manprint.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["prose"] = _prose
    environment.tests["a"] = _is_a
    environment.globals |= {"palette": palette, "lettering": _lettering}
    return environment


def _prose(text: str) -> Markup:
    """Escaped text, with the handbook's symbols subscripted."""
    return Markup(_SYMBOL.sub(lambda symbol: "{}<sub>{}</sub>".format(*symbol[0].split("_")), str(escape(text))))


def _is_a(value: Any, record: str) -> bool:
    return type(value).__name__ == record


def _lettering(entry: palette.KeyEntry) -> str:
    return "on-dark" if entry.pen.colour in palette.DARK else "on-light"
