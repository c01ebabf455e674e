"""`manprint check`."""

from pathlib import Path

from manprint.analyses.evidence import Evidence
from manprint.errors import InputError
from manprint.tables.worksheets import INTAKE_LOG, WORKSHEETS
from manprint.worksheets.journal import Place
from manprint_pipelines.cli.formats import visible
from manprint_pipelines.cli.terminal import counted, progress_display, save_problems, say
from manprint_pipelines.schedules import ScheduledWalk


def check_and_report(folder: Path, problems_file: Path | None) -> None:
    try:
        with progress_display() as progress:
            progress("Checking", 0, 0)
            evidence = ScheduledWalk(folder).checked
    except InputError as error:
        if problems_file:
            save_problems(error.problems, problems_file)
        raise
    if problems_file:
        save_problems([], problems_file)
    warnings = [*_logged(evidence, "warning"), *evidence.tables["measure_notes"]["message"]]
    for label, messages in (("Note", _logged(evidence, "info")), ("Warning", warnings)):
        for message in messages:
            say(visible(f"{label}: {message}"))
    but = f", but {counted(len(warnings), 'warning')}" if warnings else ""
    print(visible(f"{evidence.study.settings.name}: no problems{but}."))
    for line in _contents(evidence) or ["No worksheet has any rows yet. Has the workbook been filled in and saved?"]:
        print(visible(f"  {line}"))


def _logged(evidence: Evidence, level: str) -> list[str]:
    log = evidence.study.tables[INTAKE_LOG.name].fillna("")
    entries = log.loc[log["level"] == level, ["file", "sheet", "message"]].itertuples(index=False)
    return [f"{Place(file, sheet)}: {message}" if file else message for file, sheet, message in entries]


def _contents(evidence: Evidence) -> list[str]:
    rows = {table.name: len(evidence.study.tables[table.name]) for table in WORKSHEETS}
    return [
        *(f"{name}: {counted(count, 'row')}" for name, count in rows.items() if count),
        *(f"model {model.name}: {counted(len(model.cases), 'case')}" for model in evidence.models),
    ]
