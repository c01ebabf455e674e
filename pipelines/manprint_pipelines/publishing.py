"""Making a run's tables the results: the database, then the report and the workbook that are drawn from it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from manprint import __version__
from manprint.digests import library_versions
from manprint.tables.runs import RUN_INPUTS, RUNS
from manprint.tables.worksheets import INTAKE_LOG, WORKSHEETS
from manprint_pipelines.attempts import Ending
from manprint_pipelines.database.reading import copy_database, open_read_only, records
from manprint_pipelines.database.writing import add_run, keep_last_runs
from manprint_pipelines.freshness import code_digest, is_same_run, latest_run
from manprint_pipelines.results_folder import DATABASE, REPORT, WORKBOOK, ResultsFolder
from manprint_pipelines.run import Run
from manprint_pipelines.second_process import SecondProcess


@dataclass(frozen=True)
class Publication:
    run_id: int
    is_new: bool


def publish(run: Run, second: SecondProcess | None = None) -> Publication:
    """Adds a run, unless the latest was made from the same files by the same code."""
    if second:
        second.share_stages(run)
    tables, results = run.tables(run.stages), run.results
    second = second if second and second.is_idle else None
    failures = tuple(f"{stage.subject} failed: {cause}" for stage in run.stages if (cause := run.result(stage).failure))
    latest = latest_run(results)
    row = _run_row(run, failures)
    is_new = not is_same_run(latest, run.inputs, row["failures"])
    run_id = (latest["run_id"] if latest else 0) + is_new
    with results.draft() as draft:
        if is_new:
            run.progress("Writing the database", 0, 0)
            if second:
                second.ask("prepare_report")
            tables |= {RUNS.name: RUNS.frame([row | {"run_id": run_id}]), RUN_INPUTS.name: _input_rows(run)}
            with ThreadPoolExecutor(1) as second_core:
                previous = results.newest(DATABASE) if latest else None
                writing = second_core.submit(add_run, previous, draft / DATABASE, tables)
                # It takes about as long, and is needed next.
                import_module("manprint.report.workbook" if second else "manprint.report.page")
                writing.result()
        if is_new or not all(results.newest(name).exists() for name in (REPORT, WORKBOOK)):
            run.progress("Writing the report", 0, 0)
            if not is_new:
                copy_database(results.newest(DATABASE), draft / DATABASE)
            if second:
                _write_documents_with(second, draft)
            else:
                write_documents(draft)
    run.store.sweep()
    state = f"run {run_id}" if is_new else f"nothing has changed since run {run_id}"
    run.record(Ending.FAILED if failures else Ending.PUBLISHED, "; ".join([state, *failures]))
    return Publication(run_id, is_new)


def prune(results: ResultsFolder, keep: int) -> int:
    """Drops all but the last runs, and returns how many went."""
    with results.turn():
        with open_read_only(results.newest(DATABASE)) as connection:
            dropped = max(len(records(connection, "SELECT run_id FROM runs")) - keep, 0)
        if dropped:
            with results.draft() as draft:
                keep_last_runs(results.newest(DATABASE), draft / DATABASE, keep)
                write_documents(draft)
    return dropped


def write_documents(draft: Path) -> None:
    # Matplotlib is slow to import, and an unchanged study draws nothing.
    from manprint.report.page import write_report
    from manprint.report.workbook import write_workbook

    write_report(draft / DATABASE, draft / REPORT)
    write_workbook(draft / DATABASE, draft / WORKBOOK)


def _write_documents_with(second: SecondProcess, draft: Path) -> None:
    from manprint.report.workbook import write_workbook

    report = second.ask("report", str(draft / DATABASE), str(draft / REPORT))
    try:
        write_workbook(draft / DATABASE, draft / WORKBOOK)
    finally:
        is_written = report.result()  # a draft must not be cleared away while it is in use
    if not is_written:
        write_documents(draft)


def _run_row(run: Run, failures: tuple[str, ...]) -> dict[str, Any]:
    settings = run.study.settings
    copied = {"seed", "description", "synthetic", "marking", "confidence", "baseline_condition"}
    return settings.model_dump(include=copied) | {
        "started_at": run.started_at,
        "study": settings.name,
        "input_digest": run.inputs.digest(),
        "version": __version__,
        "code_digest": code_digest(),
        "libraries": library_versions(),
        "settings": settings.model_dump_json(),
        "failures": "\n".join(failures) or None,
    }


def _input_rows(run: Run) -> pd.DataFrame:
    """A worksheet's file name may identify somebody, so it is kept only if intake let it through as it is."""
    tables = run.study.tables
    cleared = set(tables[INTAKE_LOG.name]["file"])
    cleared.update(*(tables[table.name]["source_file"].unique() for table in WORKSHEETS))
    return RUN_INPUTS.frame(
        vars(each) | ({} if each.role != "worksheet" or each.file in cleared else {"file": "(name withheld)"})
        for each in run.inputs.files
    )
