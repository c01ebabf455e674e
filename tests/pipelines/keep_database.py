"""Keeps the tiny study's database in today's format, for the tests of later ones.

Run `python -m tests.pipelines.keep_database` once when a format is released, and never again for that format.
"""

import lzma
import tempfile
from pathlib import Path

from manprint_pipelines.database.formats import FORMAT_VERSION
from tests.pipelines.studies import SETTINGS, published, tiny_study, write

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        study = write(tiny_study(Path(scratch)), {"study.yaml": SETTINGS + "synthetic: true\n"})
        published(study)
        packed = lzma.compress((study / "results" / "results.duckdb").read_bytes())
    Path(__file__).with_name(f"version_{FORMAT_VERSION}.duckdb.xz").write_bytes(packed)
