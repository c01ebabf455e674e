"""The examples in the docs are true, their links lead somewhere, and the generated files are fresh."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import jsonschema
import pytest

from docs.generate import ROOT, generated_files, model_schema
from manprint.configuration.validation import validate
from manprint.configuration.yaml_files import Document, parse_yaml, read_yaml
from manprint.models.loading.files import load_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS, EXAMPLE_STUDIES
from manprint.study.settings import StudySettings
from tests.helpers import fitted_example

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCED = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def examples(language, wanted=lambda text: True):
    return [
        pytest.param(text, id=f"{page.stem}-{position}")
        for page in PAGES
        for position, (kind, _, text) in enumerate(FENCED.findall(page.read_text(encoding="utf-8")))
        if kind == language and wanted(text)
    ]


def top_settings(text):
    return set(re.findall(r"^(\w+):", text, re.MULTILINE))


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run_and_show_or_assert_something(code, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(code, {"__name__": __name__})
    assert capsys.readouterr().out or "assert " in code


@pytest.mark.parametrize("text", examples("yaml", lambda text: top_settings(text) & {"kind", "based_on"}))
def test_model_examples_solve(text):
    document = parse_yaml(text, "example.yaml")
    jsonschema.validate(document.content, model_schema())
    model = load_model(document, "example", fitted_example("field-test"), folder=EXAMPLE_MODELS)
    assert solve_model(model)["model_results"].value.notna().any()


def is_study_settings(text):
    return top_settings(text) and top_settings(text) <= set(StudySettings.model_fields)


@pytest.mark.parametrize("text", examples("yaml", is_study_settings))
def test_study_examples_are_valid(text):
    content = {"name": "Example"} | parse_yaml(text, "study.yaml").content
    jsonschema.validate(content, StudySettings.model_json_schema())
    assert validate(StudySettings, Document("study.yaml", content)).model_fields_set == set(content)


def test_the_tutorial_gives_the_output_that_it_shows(tmp_path):
    printed = ""
    for kind, file, text in FENCED.findall((ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")):
        if file:
            (tmp_path / file).write_text(text, encoding="utf-8")
        elif kind == "sh":
            for line in text.splitlines():
                command = [sys.executable, "-m", "manprint_pipelines", *shlex.split(line)[1:]]
                done = subprocess.run(command, cwd=tmp_path, capture_output=True, env=os.environ | {"COLUMNS": "120"})
                assert done.returncode == 0, done.stderr
                printed = " ".join((done.stdout + done.stderr).decode().split())
        else:
            assert " ".join(text.split()) in printed


def test_the_recipes_add_a_worksheet_an_analysis_and_a_kind_of_model(tmp_path):
    package = shutil.copytree(ROOT / "evaluation" / "manprint", tmp_path / "manprint")
    for kind, file, text in FENCED.findall((ROOT / "docs" / "development.md").read_text(encoding="utf-8")):
        path = (package if "/" in file and kind != "text" else tmp_path) / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(patched(path.read_text(encoding="utf-8"), text) if kind == "diff" else text, encoding="utf-8")
    subprocess.run([sys.executable, "check.py"], cwd=tmp_path, check=True)


def patched(source, diff):
    """Each added line goes after the line before it, or else at the top."""
    lines, at = source.splitlines(), 0
    for line in diff.splitlines():
        if line.startswith("+"):
            lines.insert(at, line[1:])
        at = lines.index(line[1:]) + 1
    return "\n".join(lines)


def test_generated_files_are_fresh():
    stale = [path.name for path, text in generated_files().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run `python -m docs.generate`"


def test_the_schemas_accept_every_example_and_refuse_a_misspelling():
    study, model = map(jsonschema.Draft202012Validator, (StudySettings.model_json_schema(), model_schema()))
    for path in [*EXAMPLE_STUDIES.glob("*/study.yaml"), *ROOT.glob("data/**/models/[!_]*.yaml")]:
        schema, content = study if path.name == "study.yaml" else model, read_yaml(path).content
        assert [error.message for error in schema.iter_errors(content)] == [], path.name
        assert "based_on" in content or not schema.is_valid(content | {"sead": 1}), path.name


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCED.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
