"""A served study is edited while its server is killed and restarted at random.

MANPRINT_SOAK="SEED ROUNDS" runs a longer or another one.
"""

import os
import random
import sys
import time
from contextlib import suppress

import psutil
import pytest

from manprint_pipelines.attempts import Attempt, Ending
from manprint_pipelines.results_folder import ResultsFolder
from tests.pipelines.children import wait_until
from tests.pipelines.servers import Server, is_alive
from tests.pipelines.studies import SETTINGS, fault_tree, rows, write

SEED, ROUNDS = map(int, os.environ.get("MANPRINT_SOAK", "1 3").split())
HISTORY = """SELECT run_id, round(sqrt(value), 3) FROM history.model_results
WHERE model = 'tree' AND measure = 'probability'"""


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def terminate_the_server(server, results):
    assert server.stop() == 0


def kill_the_server(server, results):
    server.process.kill()


def cut_the_power(server, results):
    kill([*server.descendants(), psutil.Process(server.process.pid)])


def kill_the_run(server, results):
    for process in server.descendants():
        with suppress(psutil.NoSuchProcess):
            if str(results.stages.with_name("lock")) in [file.path for file in process.open_files()]:
                process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="stops the server with signals")
def test_the_last_edit_is_published_with_a_whole_history_and_no_process_left(study, tmp_path):
    chance, results = random.Random(SEED), ResultsFolder(study / "results")
    write(study, {"study.yaml": SETTINGS + "operations: {quiet_seconds: 1}"})
    kinds = [terminate_the_server, kill_the_server, kill_the_run, cut_the_power]
    blows = [blow for _ in range(ROUNDS) for blow in chance.sample(kinds, len(kinds))][:ROUNDS]
    edits, seen, server = [0.1], [], None
    try:
        for blow in blows:
            server = server or Server(tmp_path / "log", study)
            edited = time.time()
            edits.append(round(edits[-1] + 0.01, 3))
            write(study, {"models/tree.xml": fault_tree(edits[-1])})
            if chance.random() < 0.5:
                other = study / "models" / "other.xml"
                other.unlink() if other.exists() else other.write_text(fault_tree())
            wait_until(lambda edited=edited: Attempt.latest(results).at > edited)
            time.sleep(chance.expovariate(1 / 2))
            seen += server.descendants()
            blow(server, results)
            if blow is not kill_the_run:
                server.process.wait()
                wait_until(lambda seen=seen: not any(map(is_alive, seen)))
                server = None
        server = server or Server(tmp_path / "log", study)
        wait_until(lambda: Attempt.latest(results).ending == Ending.PUBLISHED)
        unfinished = "{runsOrError(filter: {statuses: [STARTED, STARTING]}) {... on Runs {count}}}"
        wait_until(lambda: not server.ask(unfinished)["count"], seconds=1)
        seen += server.descendants()
    finally:
        status = server and server.stop()
    assert status == 0
    assert not any(map(is_alive, seen))
    runs, published = zip(*sorted(rows(results.path, HISTORY)), strict=True)
    assert list(runs) == [run for (run,) in rows(results.path, "SELECT run_id FROM runs ORDER BY 1")]
    assert list(runs) == list(range(1, len(runs) + 1))
    assert list(published) == sorted(published)
    assert set(published) <= set(edits)
    assert published[-1] == edits[-1]
    assert f"Run {runs[-1]} began" in (results.path / "report.html").read_text(encoding="utf-8")
