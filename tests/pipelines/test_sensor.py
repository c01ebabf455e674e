"""When the sensor starts a run, on a clock of the test's own."""

import json
import time
from types import SimpleNamespace

import dagster as dg
import pytest

from manprint.errors import InputError
from manprint.pipeline import stages
from manprint_pipelines import attempts, freshness
from manprint_pipelines.orchestration import watching
from manprint_pipelines.orchestration.definitions import standalone_definitions
from manprint_pipelines.run import open_run
from tests.pipelines.studies import SETTINGS, TRIALS, fault_tree, published, rows, write


class Server:
    def __init__(self, study):
        self.study, self.now, self.context = study, round(time.time()), dg.build_sensor_context()
        self.restart()

    def restart(self):
        self.now += 1
        self.definitions = standalone_definitions([self.study], restarted=self.now)

    def request_after(self, seconds, files=None):
        write(self.study, files or {})
        self.now += seconds
        return next(iter(self.definitions.sensors[0](self.context).run_requests), None)

    def starts_after(self, *pauses):
        return [bool(self.request_after(seconds)) for seconds in pauses]

    def run_is_killed(self):
        with pytest.raises(KeyboardInterrupt), open_run(self.study):
            assert self.starts_after(100_000) == [False]
            raise KeyboardInterrupt


@pytest.fixture
def server(study, monkeypatch):
    """It has seen the study and asked for its first run."""
    server = Server(study)
    for module in (watching, attempts):
        monkeypatch.setattr(module, "time", SimpleNamespace(time=lambda: server.now))
    assert server.starts_after(0, 29, 1, 100) == [False, False, True, False]
    return server


def test_it_waits_until_a_copy_has_finished(server, study):
    published(study)
    for length in (10, 20, 30):
        assert not server.request_after(100, {"worksheets/new.csv": TRIALS[:length]})
    assert server.starts_after(29, 1, 100) == [False, True, False]


def test_published_files_are_left_alone_even_by_a_restart(server, study):
    published(study)
    litter = {"worksheets/~$open.xlsx": "", "models/.tree.xml.swp": "", "results/notes.txt": ""}
    assert not server.request_after(1000, litter)
    with open_run(study):  # as when one asset is materialised
        pass
    server.restart()
    assert server.starts_after(1000, 1000) == [False, False]


def test_bad_input_is_not_tried_again(server, study):
    server.request_after(0, {"worksheets/operator_trials.csv": TRIALS + "A,Aim,day,perhaps\n"})
    assert server.starts_after(30) == [True]
    with pytest.raises(InputError):
        published(study)
    assert server.starts_after(1000, 100_000) == [False, False]


def test_a_killed_run_is_repeated_until_the_bound_and_then_after_a_restart(server):
    for _ in range(watching.MOST_ATTEMPTS - 1):
        server.run_is_killed()
        assert server.starts_after(1) == [True]
    server.run_is_killed()
    assert server.starts_after(1, 1_000_000) == [False, False]
    server.restart()
    assert server.starts_after(1, 1) == [True, False]


def test_a_run_that_never_began_is_asked_for_again(server):
    assert server.starts_after(199, 1) == [False, True]


def test_a_failed_model_is_tried_again_after_longer_and_longer(server, study, monkeypatch):
    write(study, {"models/tree.xml": fault_tree(0.5)})
    assert server.starts_after(0, 30) == [False, True]
    with monkeypatch.context() as patch:
        patch.setattr(stages, "solve_model", lambda model, execution: 1 / 0)
        for pause in (30, 120, 480):
            published(study)
            assert server.starts_after(pause - 1, 1) == [False, True]
    published(study)
    assert server.starts_after(100_000) == [False]


def test_new_code_and_an_earlier_releases_cursor_each_start_a_run(server, study, monkeypatch):
    published(study)
    monkeypatch.setattr(watching, "code_digest", lambda: freshness.code_digest() + "newer")
    assert server.starts_after(1, 30) == [False, True]
    server.context = dg.build_sensor_context(cursor=json.dumps({"seen": "a", "since": 1, "started": "a"}))
    assert server.starts_after(1, 30) == [False, True]


def test_a_model_may_go_while_the_definitions_stay(server, study):
    write(study, {"study.yaml": SETTINGS + "operations: {schedule: '@daily'}"})
    server.restart()
    (study / "models" / "tree.xml").unlink()
    server.request_after(0)
    [scheduled] = server.definitions.schedules[0].evaluate_tick(dg.build_schedule_context()).run_requests
    selection = server.request_after(30).asset_selection
    assert selection == scheduled.asset_selection
    # A run's process loads the definitions anew.
    job = standalone_definitions([study]).resolve_job_def("run_tiny")
    assert job.execute_in_process(asset_selection=selection).success
    assert rows(study / "results", "SELECT model FROM models") == [("projection",)]
