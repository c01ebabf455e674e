"""Hashes that say whether two things are the same."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

_NUMERICAL_LIBRARIES = ("numpy", "scipy", "statsmodels", "pandas", "numba", "oxidd", "python-calamine")


def digest(*values: Any) -> str:
    """Of plain values: numbers, text, lists and mappings."""
    return hashlib.sha256(json.dumps(values, default=repr).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def source_digest(paths: Iterable[Path]) -> str:
    """Of source files, wherever they are installed and whatever their line ends."""
    return digest(sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest() for path in paths))


@cache
def library_digest() -> str:
    """Two builds of one version can differ, so results are tied to the source itself."""
    package = Path(__file__).parent
    sources = (*package.rglob("*.py"), *package.rglob("*.yaml"))
    return source_digest(path for path in sources if "_shipped" not in path.relative_to(package).parts)


@cache
def library_versions() -> str:
    """Of the libraries whose arithmetic, random numbers or reading of files can move a result."""
    return ", ".join(f"{name} {version(name)}" for name in _NUMERICAL_LIBRARIES)


def computation_digest() -> str:
    return digest(library_digest(), library_versions())
