"""A real Dask scheduler with two worker processes, on loopback."""

import os
import socket
import time

import pandas as pd
import psutil
import pytest

from manprint.configuration.yaml_files import read_yaml
from manprint.errors import InputError
from manprint.models.replication import cluster as cluster_module
from manprint.models.replication.cluster import ClusterError, execution_on
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.helpers import fitted_example, model_from
from tests.pipelines.studies import SETTINGS, projection, published, rows, write

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=0, **LOOPBACK) as workers:
        yield workers


@pytest.fixture
def execution(cluster):
    cluster.wait_for_workers(2)
    with execution_on(cluster.scheduler_address, patience=300) as remote:
        yield remote


def assert_identical(tables, others):
    assert tables.keys() == others.keys()
    for name, frame in tables.items():
        pd.testing.assert_frame_equal(frame, others[name], check_exact=True)


def tasks_done(cluster):
    return cluster.scheduler.n_tasks


def test_both_workers_take_part_and_the_order_holds(execution, tmp_path):
    def meet_the_other(item):
        (tmp_path / str(os.getpid())).touch()
        deadline = time.monotonic() + 60
        while len(list(tmp_path.iterdir())) < 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        return item, os.getpid()

    items, processes = zip(*execution.map(meet_the_other, range(20)), strict=True)
    assert items == tuple(range(20))
    assert len(set(processes) - {os.getpid()}) == 2


def test_only_a_few_chunks_are_out_at_a_time(execution):
    items = iter(range(10**9))
    assert next(execution.map(abs, items)) == 0
    assert next(items) < 10


@pytest.mark.parametrize(
    ("example", "settings"),
    [
        ("mission-one-component", {"method": "simulation", "replications": 2000}),
        ("repair-shop", {"replications": 20}),
        ("patrol-crew", {"replications": 4}),
        ("platoon-sergeant", {"replications": 4}),
    ],
)
def test_every_kind_of_simulation_gives_the_local_result(cluster, execution, example, settings):
    content = read_yaml(EXAMPLE_MODELS / f"{example}.yaml").content
    model, before = model_from(content | settings | {"cases": None}), tasks_done(cluster)
    assert_identical(solve_model(model), solve_model(model, execution))
    assert tasks_done(cluster) > before


def test_a_study_names_its_scheduler(cluster, study):
    before = tasks_done(cluster)
    settings = SETTINGS + f"operations: {{scheduler: '{cluster.scheduler_address}'}}"
    published(write(study, {"study.yaml": settings, "models/again.yaml": projection("again")}))
    assert tasks_done(cluster) > before
    query = "SELECT * EXCLUDE (model) FROM model_results WHERE model = '{}'"
    assert rows(study / "results", query.format("again")) == rows(study / "results", query.format("projection")) != []


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), TimeoutError("a share stopped answering")])
def test_a_workers_own_trouble_is_not_blamed_on_the_scheduler(execution, error):
    def fail(item):
        raise error

    with pytest.raises(ClusterError, match=f"a worker failed: .*{error.args[-1]}"):
        list(execution.map(fail, [1]))
    assert list(execution.map(abs, [-1])) == [1]


def test_an_error_in_a_chunk_comes_back(execution):
    with pytest.raises(ZeroDivisionError):
        list(execution.map(lambda item: 1 / item, [1, 0]))


def test_a_worker_with_other_code_is_refused(execution, monkeypatch):
    monkeypatch.setattr(cluster_module, "library_digest", lambda: "another build")
    with pytest.raises(ClusterError, match="install the same build"):
        list(execution.map(abs, [1]))


def test_a_cluster_with_no_workers_is_given_up():
    with (
        distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty,
        execution_on(empty.scheduler_address, patience=5) as execution,
        pytest.raises(ClusterError, match="no workers"),
    ):
        list(execution.map(abs, [1]))


def test_a_scheduler_that_does_not_answer_is_given_up():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with execution_on(address, patience=0.3) as execution, pytest.raises(ClusterError, match="cannot be reached"):
            list(execution.map(abs, [1]))


@pytest.mark.parametrize("address", ["", "127.0.0.1", "http://127.0.0.1:1", "tcp://127.0.0.1:99999"])
def test_a_malformed_address_is_bad_input(address):
    with pytest.raises(InputError, match="tcp://HOST:PORT"), execution_on(address):
        pass


def test_the_result_is_the_local_one_when_a_worker_dies_midway(cluster):
    """It comes last, since a busy machine may not get the worker back."""
    model = model_from(projection(replications=300_000), fitted_example("field-test"))
    cluster.wait_for_workers(2)
    victim, killed_at = next(iter(cluster.workers.values())).process.process, []

    def kill_once(label, done, total):
        if not killed_at:
            killed_at.append(done / total)
            psutil.Process(victim.pid).kill()

    with execution_on(cluster.scheduler_address, kill_once, patience=300) as execution:
        assert_identical(solve_model(model, execution), solve_model(model))
    assert killed_at[0] < 0.5
    assert not victim.is_alive()
