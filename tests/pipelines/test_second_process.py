"""The second process changes nothing but the wait, and never outlives the run."""

import subprocess
import sys

import psutil
import pytest

from manprint_pipelines import second_process as module
from manprint_pipelines.publishing import publish
from manprint_pipelines.results_folder import REPORT
from manprint_pipelines.run import open_run
from manprint_pipelines.second_process import second_process
from tests.pipelines.children import wait_until
from tests.pipelines.studies import rows, tiny_study

TABLES = ("effectiveness", "fitted_parameters", "model_results", "requirements", "test_sizes", "warnings")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(module, "usable_cores", lambda: 2)


def contents(study):
    return [rows(study / "results", f"FROM {table}") for table in TABLES]


def test_what_it_works_out_and_draws_is_what_the_run_would_have(evaluated, tmp_path, monkeypatch):
    study = tiny_study(tmp_path / "tiny")
    with second_process(study, study / "results") as second, open_run(study) as run:
        ask = second.ask

        def awaited(*job):
            """So that the run can take nothing back."""
            (asked := ask(*job)).result()
            return asked

        monkeypatch.setattr(second, "ask", awaited)
        monkeypatch.setattr("manprint_pipelines.publishing.write_documents", None)
        publish(run, second)
    assert second.computed >= {"measures", "projection model", "tree model", "test_sizing"}
    assert all(run.result(stage).reused for stage in run.stages if stage.name in second.computed)
    assert contents(study) == contents(evaluated)
    assert "Tiny" in (study / "results" / REPORT).read_text("utf-8")
    assert second._process.returncode is not None


def test_the_run_does_without_one_that_has_died(evaluated, tmp_path, plain_documents):
    study = tiny_study(tmp_path / "tiny")
    with second_process(study, study / "results") as second, open_run(study) as run:
        second._process.kill()
        publish(run, second)
    assert not second.computed
    assert contents(study) == contents(evaluated)


def test_there_is_none_without_a_second_core_or_a_python_to_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with second_process(tmp_path, tmp_path) as second:
        assert second is None
    monkeypatch.undo()
    monkeypatch.setattr(module, "usable_cores", lambda: 1)
    with second_process(tmp_path, tmp_path) as second:
        assert second is None


def test_it_ends_with_a_run_that_is_killed(tmp_path):
    """Its input stays open here, as it might as well in the middle of a long job."""
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as run:
        command = [sys.executable, "-m", "manprint_pipelines.second_jobs", str(run.pid), tmp_path, tmp_path]
        with psutil.Popen(command, stdin=subprocess.PIPE) as second:
            wait_until(lambda: second.num_threads() > 1)
            assert second.poll() is None
            run.kill()
            assert second.wait(60) == 1
