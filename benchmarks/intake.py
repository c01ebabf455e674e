"""Trial rows from CSV to E, against a bare pandas read and group-by of the same file.

Each figure comes from a process of its own, so that peak memory is that of one job. Imports are not timed.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

SIZES = (1_000_000, 3_000_000, 10_000_000)
PARTICIPANTS, TASKS = 200, 10
TRIALS = "worksheets/operator_trials.csv"
SETTINGS = "name: Benchmark\ntime_unit: seconds\nbaseline_condition: day\nmateriel: {day: 0.9, night: 0.8}\n"


def write_study(folder: Path, rows: int) -> None:
    """Synthetic trials in random order, with times to the millisecond, so that few are alike."""
    random = np.random.default_rng(1988)

    def drawn(labels: list[str], chances: list[float] | None = None) -> pa.Array:
        return pa.array(labels).take(random.choice(len(labels), rows, p=chances))

    trials = {
        "participant": drawn([f"{number:03}" for number in range(1, PARTICIPANTS + 1)]),
        "task": drawn([f"Task {number}" for number in range(1, TASKS + 1)]),
        "condition": drawn(["day", "night"]),
        "success": drawn(["YES", "NO"], [0.9, 0.1]),
        "time": random.lognormal(4.5, 0.5, rows).round(3),
    }
    (folder / TRIALS).parent.mkdir(parents=True)
    (folder / "study.yaml").write_text(SETTINGS)
    csv.write_csv(pa.table(trials), folder / TRIALS, csv.WriteOptions(quoting_style="none"))


def with_pandas(folder: Path) -> float:
    trials = pd.read_csv(folder / TRIALS)
    trials["success"] = trials["success"] == "YES"
    means = trials.groupby(["condition", "task", "participant"])[["success", "time"]].mean()
    return 0.9 * means.loc["day", "success"].groupby("task").mean().prod()


def with_manprint(folder: Path) -> float:
    from manprint.measures.stage import measure
    from manprint.worksheets.intake import read_study

    return measure(read_study(folder))["effectiveness"].set_index("condition").loc["day", "e"]


def time_job(job: str, small: Path, folder: Path, repeats: int) -> None:
    run = {"pandas": with_pandas, "manprint": with_manprint}[job]
    run(small)
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        e = run(folder)
        seconds.append(time.process_time() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps({"seconds": min(seconds), "gb": peak / 1e9, "e": e}))


def in_own_process(*arguments: object) -> str:
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, text=True).stdout


def main() -> None:
    print("| Rows | pandas, CPU s | manprint, CPU s | Ratio | manprint, s per million | Peak memory, GB |")
    print("|---:|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        small = Path(scratch, "small")
        write_study(small, 20_000)
        for rows in SIZES:
            folder, repeats = Path(scratch, str(rows)), 3 if rows == SIZES[0] else 1
            in_own_process("write", folder, rows)  # a child starts with its parent's peak memory
            peer, ours = (json.loads(in_own_process(job, small, folder, repeats)) for job in ("pandas", "manprint"))
            if not np.isclose(peer["e"], ours["e"], rtol=1e-9):
                raise SystemExit(f"E differs: {peer['e']} from pandas, {ours['e']} from manprint")
            seconds = ours["seconds"]
            print(
                f"| {rows:,} | {peer['seconds']:.2f} | {seconds:.2f} | {seconds / peer['seconds']:.1f} "
                f"| {seconds / rows * 1e6:.2f} | {ours['gb']:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            main()
        case ["write", folder, rows]:
            write_study(Path(folder), int(rows))
        case [job, small, folder, repeats]:
            time_job(job, Path(small), Path(folder), int(repeats))
