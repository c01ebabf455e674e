"""Whether the published results are those of the study as it stands. Nothing slow to import is needed to tell."""

from functools import cache
from pathlib import Path
from typing import Any

from manprint.digests import computation_digest, digest, source_digest
from manprint.pipeline.inputs import Inputs
from manprint.shipped import SQL_FOLDER
from manprint_pipelines.database.reading import open_read_only, records
from manprint_pipelines.results_folder import DATABASE, PUBLISHED, ResultsFolder


def is_up_to_date(study: Path, results: ResultsFolder) -> bool:
    if not all(results.newest(name) == results.path / name and results.newest(name).exists() for name in PUBLISHED):
        return False
    return is_same_run(latest_run(results), Inputs.of(study), failures=None)


def is_same_run(latest: dict[str, Any] | None, inputs: Inputs, failures: str | None) -> bool:
    now = {"input_digest": inputs.digest(), "code_digest": code_digest(), "failures": failures}
    return latest is not None and all(latest[name] == value for name, value in now.items())


def latest_run(results: ResultsFolder) -> dict[str, Any] | None:
    """Raises InputError if the folder holds a database that must not be replaced."""
    if not results.newest(DATABASE).exists():
        return None
    with open_read_only(results.newest(DATABASE)) as connection:
        return records(connection, "FROM runs ORDER BY run_id DESC LIMIT 1")[0]


def code_digest() -> str:
    return digest(computation_digest(), _pipelines_digest())


@cache
def _pipelines_digest() -> str:
    return source_digest([*Path(__file__).parent.rglob("*.py"), *SQL_FOLDER.rglob("*.sql")])
