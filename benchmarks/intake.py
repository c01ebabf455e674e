"""Trial rows from CSV to E, against a bare pandas read and group-by of the same file.

Each figure comes from a process of its own, so that peak memory is that of one job. Imports are not timed.
With the argument `wide`, it times the reading of a wide file through a recipe, against a pandas read and stack.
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
WIDE_SHAPES = ((1_250, 100), (5_000, 100), (20_000, 100), (1_250, 400))
WIDE_SETTINGS = """name: Benchmark
reading:
  files:
    operator_trials.csv:
      wide: "task{task}_{column}"
      columns: {done: success, secs: time (s)}
      values: {success: {finished: yes, gave up: no}}
"""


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


def write_wide_study(folder: Path, people: int, tasks: int) -> None:
    """Synthetic, with a row for each participant and two columns for each task."""
    random = np.random.default_rng(1988)
    columns = {"participant": np.arange(people) + 1}
    for task in range(1, tasks + 1):
        columns[f"task{task}_done"] = random.choice(["finished", "gave up"], people, p=[0.9, 0.1])
        columns[f"task{task}_secs"] = random.lognormal(4.5, 0.5, people).round(3)
    (folder / TRIALS).parent.mkdir(parents=True)
    (folder / "study.yaml").write_text(WIDE_SETTINGS)
    csv.write_csv(pa.table(columns), folder / TRIALS, csv.WriteOptions(quoting_style="none"))


def wide_with_pandas(folder: Path) -> float:
    cells = pd.read_csv(folder / TRIALS, index_col="participant")
    cells.columns = cells.columns.str.split("_", expand=True)
    trials = cells.stack(0)
    return trials["secs"][trials["done"] == "finished"].sum()


def wide_with_manprint(folder: Path) -> float:
    from manprint.worksheets.intake import read_study

    trials = read_study(folder).tables["operator_trials"]
    return trials["time_s"][trials["success"]].sum()


def time_wide() -> None:
    print("| Participants | Tasks | Cells | pandas, CPU s | manprint, CPU s | Ratio | manprint, s per million |")
    print("|---:|---:|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        write_wide_study(small := Path(scratch, "small"), 20, 2)
        wide_with_manprint(small)
        for people, tasks in WIDE_SHAPES:
            write_wide_study(folder := Path(scratch, f"{people}x{tasks}"), people, tasks)
            totals, seconds = [], []
            for run in (wide_with_pandas, wide_with_manprint):
                start = time.process_time()
                totals.append(run(folder))
                seconds.append(time.process_time() - start)
            if not np.isclose(*totals, rtol=1e-9):
                raise SystemExit(f"the total time differs: {totals[0]} from pandas, {totals[1]} from manprint")
            (peer, ours), cells = seconds, 2 * people * tasks
            figures = f"{peer:.2f} | {ours:.2f} | {ours / peer:.1f} | {ours / cells * 1e6:.2f}"
            print(f"| {people:,} | {tasks} | {cells:,} | {figures} |", flush=True)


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
        case ["wide"]:
            time_wide()
        case ["write", folder, rows]:
            write_study(Path(folder), int(rows))
        case [job, small, folder, repeats]:
            time_job(job, Path(small), Path(folder), int(repeats))
