"""How long a run takes to enter the database as the history grows, against a second run's time."""

import shutil
import tempfile
import time
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

import duckdb

import manprint
from manprint.shipped import EXAMPLE_STUDIES
from manprint.tables import CATALOGUE, Tables
from manprint.tables.runs import DATABASE_FORMAT, RUNS
from manprint_pipelines.database.reading import open_read_only
from manprint_pipelines.database.sql_files import sql_files
from manprint_pipelines.database.writing import add_run

HISTORIES = (1, 30, 365)
REPEATS = 3


def as_run(tables: Tables, run_id: int) -> Tables:
    return tables | {RUNS.name: RUNS.frame([{"run_id": run_id, "started_at": datetime(2025, 1, 1), "study": "x"}])}


def lengthen(database: Path, runs: int) -> None:
    """Copies run 1 with every number disturbed, as new data would, so that compression gains nothing from it."""
    with duckdb.connect(database) as connection:
        for table in CATALOGUE.values():
            if table is not DATABASE_FORMAT:
                numbers = [each.name for each in table.columns if each.type == "number"]
                changes = ["copy AS run_id", *(f'"{name}" * (1 - random() / 100) AS "{name}"' for name in numbers)]
                connection.execute(
                    f"INSERT INTO history.{table.name} SELECT original.* REPLACE ({', '.join(changes)})"
                    f" FROM range(2, {runs + 1}) copies(copy), history.{table.name} original ORDER BY copy"
                )


def query(database: Path, name: str) -> None:
    with open_read_only(database) as connection:
        connection.execute(next(each.sql for each in sql_files("queries") if each.name == name)).fetchall()


def best(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds on the clock and of CPU."""
    times = []
    for _ in range(REPEATS):
        clock, cpu = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - clock, time.process_time() - cpu))
    return min(times)


def main() -> None:
    tables = manprint.evaluate(EXAMPLE_STUDIES / "field-test")
    print(f"One run of field-test has {sum(map(len, tables.values())):,} rows.\n")
    print(
        "| Earlier runs | File (MB) | Adding a run (s) | CPU s | Against 1 earlier run | `changes` (s) | `trend` (s) |"
    )
    print("|---:|---:|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        first, earlier, later = (Path(scratch, f"{name}.duckdb") for name in ("first", "earlier", "later"))
        add_run(None, first, as_run(tables, 1))
        baseline = 0.0
        for runs in HISTORIES:
            lengthen(shutil.copyfile(first, earlier), runs)
            clock, cpu = best(partial(add_run, earlier, later, as_run(tables, runs + 1)))
            baseline = baseline or clock
            changes, trend = (best(partial(query, later, name))[0] for name in ("changes", "trend"))
            size = later.stat().st_size / 1e6
            adding = f"{clock:.1f} | {cpu:.1f} | {clock / baseline:.1f}"
            print(f"| {runs} | {size:.0f} | {adding} | {changes:.2f} | {trend:.2f} |")


if __name__ == "__main__":
    main()
