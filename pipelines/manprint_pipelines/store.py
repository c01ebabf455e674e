"""Each stage's tables as Parquet, filed under a hash of all that they were made from."""

import hashlib
import io
import json
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from manprint.pipeline.walk import StageResult
from manprint.tables import CATALOGUE, Tables
from manprint.tables.declaration import as_arrow

_MANIFEST = "manifest.json"


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._in_use: set[Path] = set()

    def find(self, key: str) -> StageResult | None:
        """None unless every file is there and whole."""
        with suppress(OSError, ValueError):
            digests = json.loads((self._place(key) / _MANIFEST).read_bytes())
            contents = {name: (self._place(key) / f"{name}.parquet").read_bytes() for name in digests}
            if _digests(contents) == digests:
                return StageResult(
                    {name: _frame(name, content) for name, content in contents.items()}, digests, reused=True
                )
        return None

    def add(self, key: str, tables: Tables) -> StageResult:
        """Checks the tables, and keeps them if they pass. The manifest comes last, so a crash leaves no half stage."""
        if faults := {name: fault for name, frame in tables.items() if (fault := _fault(name, frame))}:
            return StageResult(tables, faults=faults)
        contents = _contents(tables)
        digests, place = _digests(contents), self._place(key)
        place.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            (place / f"{name}.parquet").write_bytes(content)
        (place / _MANIFEST).write_text(json.dumps(digests))
        return StageResult(tables, digests)

    def sweep(self) -> None:
        """Drops the stages that this run has not asked for. The history is in the database, not here."""
        for place in set(self._folder.glob("*") if self._folder.is_dir() else ()) - self._in_use:
            shutil.rmtree(place, ignore_errors=True)

    def _place(self, key: str) -> Path:
        place = self._folder / key[:24]
        self._in_use.add(place)
        return place


def table_digests(tables: Tables) -> dict[str, str]:
    return _digests(_contents(tables))


def _contents(tables: Tables) -> dict[str, bytes]:
    return {name: _parquet(frame) for name, frame in tables.items()}


def _parquet(frame: pd.DataFrame) -> bytes:
    pq.write_table(as_arrow(frame), content := io.BytesIO(), compression="zstd", write_statistics=False)
    return content.getvalue()


def _digests(contents: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}


def _frame(name: str, content: bytes) -> pd.DataFrame:
    return CATALOGUE[name].frame(pq.ParquetFile(io.BytesIO(content)).read(use_threads=False))


def _fault(name: str, frame: pd.DataFrame) -> str | None:
    if (cases := CATALOGUE[name].failure_cases(frame)) is None:
        return None
    by_check = cases.fillna({"column": "the table"}).groupby(["column", "check"])["failure_case"]
    return "; ".join(
        f"{column} fails {check} with {values.iloc[0]} ({len(values)} in all)" for (column, check), values in by_check
    )
