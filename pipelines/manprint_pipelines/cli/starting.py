"""`manprint init`."""

import json
import shlex
import shutil
from pathlib import Path

from manprint.errors import InputError, Problem
from manprint.names import find_name, unknown_name
from manprint.shipped import EXAMPLE_STUDIES, SCHEMAS
from manprint_pipelines.cli.formats import visible
from manprint_pipelines.results_folder import DEFAULT_FOLDER

_HOW_TO_FILL = """
Put your own files in the worksheets folder as they are: trials, a usability export, questionnaires, repairs or a log
of incidents. Or fill in those sheets of forms.xlsx that your test has. Any one kind of data gives a report.
study.yaml needs no change until you want a verdict on a requirement, or E or A_M.

"""


def start_study(folder: Path, example: str | None) -> None:
    source = _example(example) if example is not None else None
    if file := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        raise InputError(Problem("this is a file, and a study needs a folder", str(file)))
    if folder.exists() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise InputError(Problem("the folder is not empty; choose a new one, so that nothing is replaced", str(folder)))
    folder.mkdir(parents=True, exist_ok=True)
    if source:
        _copy(source, folder)
        advice = f"Next: manprint run {shlex.quote(str(folder))}"
    else:
        from manprint.worksheets.templates import write_blank_study

        write_blank_study(folder)
        advice = f"{_HOW_TO_FILL}Then: manprint check {shlex.quote(str(folder))}"
    _add_schemas(folder)
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not path.relative_to(folder).parts[0].startswith("."):
            print(visible(str(path)))
    print(visible(advice, keep="\n"))


def _example(name: str) -> Path:
    examples = {path.name: path for path in sorted(EXAMPLE_STUDIES.iterdir()) if path.is_dir()}
    if known := find_name(name, examples):
        return examples[known]
    raise InputError(unknown_name("example study", name, examples))


def _add_schemas(folder: Path) -> None:
    """For completion in an editor. Settings that the folder already has are left alone."""
    _copy(SCHEMAS, folder / ".schemas")
    settings = folder / ".vscode" / "settings.json"
    if not settings.parent.exists():
        files = {".schemas/study.schema.json": "study.yaml", ".schemas/model.schema.json": "models/[!_]*.yaml"}
        settings.parent.mkdir()
        settings.write_text(json.dumps({"yaml.schemas": files}, indent=2) + "\n", encoding="utf-8")


def _copy(source: Path, folder: Path) -> None:
    """Contents alone, since an installation may be read-only and the copy must not be."""
    for path in sorted(source.rglob("*")):
        inner = path.relative_to(source)
        if path.is_file() and inner.parts[0] != DEFAULT_FOLDER and "__pycache__" not in inner.parts:
            (folder / inner).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, folder / inner)
