"""The files of sql/: a comment that says what it is, then one statement."""

import itertools
from dataclasses import dataclass
from typing import Literal

from manprint.shipped import SQL_FOLDER


@dataclass(frozen=True)
class SqlFile:
    name: str
    meaning: str
    sql: str


def sql_files(kind: Literal["views", "macros", "queries"]) -> list[SqlFile]:
    files = []
    for path in sorted((SQL_FOLDER / kind).glob("*.sql")):
        lines = path.read_text(encoding="utf-8").splitlines()
        comment = [
            line.removeprefix("--").strip() for line in itertools.takewhile(lambda line: line[:2] == "--", lines)
        ]
        files.append(SqlFile(path.stem, " ".join(comment), "\n".join(lines[len(comment) :]).strip().rstrip(";")))
    return files


def identifier(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def literal(text: str) -> str:
    return "'{}'".format(text.replace("'", "''"))
