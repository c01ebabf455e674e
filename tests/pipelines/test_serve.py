"""The real web server and daemon."""

import json
import re
import socket
import subprocess
import sys
import urllib.request
from contextlib import suppress

import psutil
import pytest

from tests.pipelines.children import PATIENCE, wait_until
from tests.pipelines.studies import SETTINGS, rows, tiny_study, write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="stops the server with a signal")
PERSONNEL = "participant,name,ssn,st\n" + "".join(
    f"{soldier},Zebulon Quackenbush{soldier},900-55-432{at},{100 + at}\n" for at, soldier in enumerate("ABCD")
)


def graphql(address, query):
    body, headers = json.dumps({"query": query}).encode(), {"Content-Type": "application/json"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(urllib.request.Request(f"{address}/graphql", body, headers), timeout=PATIENCE) as response:
        [answer] = json.load(response)["data"].values()
    return answer


def test_the_schedule_and_the_sensor_each_produce_a_run(manprint, tmp_path):
    timed, watched, log = tiny_study(tmp_path / "timed"), tiny_study(tmp_path / "watched"), tmp_path / "log"
    write(timed, {"study.yaml": SETTINGS + "operations: {schedule: '* * * * *', time_zone: Asia/Tokyo, watch: false}"})
    write(watched, {"study.yaml": SETTINGS + "operations: {quiet_seconds: 2}"})
    write(watched, {"worksheets/Zebulon QuackenbushA personnel.csv": PERSONNEL})
    command = [sys.executable, "-m", "manprint_pipelines", "serve", timed, watched, "--port", "0"]
    with log.open("w") as stream:
        server = subprocess.Popen(command, stderr=stream)

    def address():
        assert server.poll() is None, log.read_text()
        return re.search(r"http://127\.0\.0\.1:\d+", log.read_text())

    def run_started_by(tag):
        runs = graphql(url, "{runsOrError {... on Runs {results {jobName status tags {key}}}}}")["results"]
        assert "FAILURE" not in [run["status"] for run in runs]
        return next((run for run in runs if {"key": f"dagster/{tag}"} in run["tags"]), None)

    try:
        url = wait_until(address)[0]
        assert wait_until(lambda: run_started_by("schedule_name"))["jobName"] == "run_timed"
        # One run is enough, and on a busy machine more would pile up.
        selector = (
            'repositoryName: "__repository__", repositoryLocationName: "manprint", scheduleName: "timed_schedule"'
        )
        state = graphql(
            url, f"{{scheduleOrError(scheduleSelector: {{{selector}}}) {{... on Schedule {{scheduleState {{id}}}}}}}}"
        )
        graphql(url, f'mutation {{stopRunningSchedule(id: "{state["scheduleState"]["id"]}") {{__typename}}}}')
        assert wait_until(lambda: run_started_by("sensor_name"))["jobName"] == "run_watched"
        for tag in ("schedule_name", "sensor_name"):
            wait_until(lambda tag=tag: run_started_by(tag)["status"] == "SUCCESS", seconds=2)

        latest = "assetMaterializations(limit: 1) {metadataEntries {... on MarkdownMetadataEntry {mdStr}}}"
        asset = graphql(
            url, f'{{assetOrError(assetKey: {{path: ["watched", "personnel"]}}) {{... on Asset {{{latest}}}}}}}'
        )
        assert "| 103 |" in str(asset)
        processes = psutil.Process(server.pid).children(recursive=True)
        assert hosts_of(processes) == {"127.0.0.1"}
        assert "another `manprint serve`" in manprint("serve", timed, "--port", 0).err
    finally:
        server.terminate()
        status = server.wait(PATIENCE)
    assert status == 0
    wait_until(lambda: not any(map(is_alive, processes)))
    for study in (timed, watched):
        assert rows(study / "results", "SELECT run_id, failures FROM runs") == [(1, None)]
    assert (timed / "results" / ".dagster" / "history" / "runs.db").exists()
    outputs = [path for study in (timed, watched) for path in (study / "results").rglob("*") if path.is_file()]
    assert not [path for path in [log, *outputs] if re.search(rb"Quackenbush|900\\*-55", path.read_bytes())]


def hosts_of(processes):
    """Both ends of every network socket, those that listen included."""
    hosts = set()
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            hosts |= {end.ip for each in process.net_connections("inet") for end in (each.laddr, each.raddr) if end}
    return hosts


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def test_a_port_in_use_is_bad_input(manprint, evaluated):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ending = manprint("serve", evaluated, "--port", taken.getsockname()[1])
    assert ending.status == 2
    assert "--port" in ending.err
