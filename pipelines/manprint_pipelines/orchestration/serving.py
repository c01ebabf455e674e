"""`manprint serve`: Dagster's web server and daemon, on loopback."""

import http.client
import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from manprint.errors import InputError, Problem
from manprint.models.replication.cluster import execution_on
from manprint.study.settings import STUDY_FILE, read_settings
from manprint_pipelines.failures import RunError
from manprint_pipelines.results_folder import DEFAULT_FOLDER

SERVED = "MANPRINT_SERVED"
"""The environment variable that tells `served.py` which studies to define."""
_HOST = "127.0.0.1"
_SECONDS_TO_STOP = 30
_INSTANCE = """\
# Written once by `manprint serve`; your changes are kept.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  managed_python_loggers: [manprint]
  python_log_level: WARNING
# Runs of one study take turns at its results folder. A queue would count a killed run as running for ever.
run_coordinator:
  module: dagster._core.run_coordinator
  class: DefaultRunCoordinator
retention:
  sensor:
    purge_after_days:
      skipped: 1
"""


def serve(
    studies: Sequence[Path], port: int, home: Path | None, scheduler: str | None, say: Callable[[str], None]
) -> None:
    """Returns when interrupted."""
    _check(studies, scheduler)
    home = (home or studies[0] / DEFAULT_FOLDER / ".dagster").resolve()
    port = _free_port(port)
    served = {"studies": [str(study.resolve()) for study in studies], "scheduler": scheduler}
    with _own_home(home), suppress(KeyboardInterrupt), _dagster(home, port, json.dumps(served)) as dagster:
        say(f"Starting Dagster. Its run storage and its log are in {home}")
        while dagster.poll() is None and not _answers(port):
            time.sleep(0.5)
        if dagster.poll() is None:
            say(f"Serving at http://{_HOST}:{port} (Ctrl-C stops it)")
        while dagster.poll() is None:  # on Windows, Ctrl-C does not interrupt a wait
            time.sleep(0.5)
        raise RunError(f"Dagster stopped by itself; see {home / 'serve.log'}")


def _check(studies: Sequence[Path], scheduler: str | None) -> None:
    problems: list[Problem] = []
    for study in studies:
        try:
            with execution_on(scheduler or read_settings(study)[0].operations.scheduler):
                read_settings(study)
        except InputError as error:
            problems += [
                each if each.file != STUDY_FILE else replace(each, file=str(study / STUDY_FILE))
                for each in error.problems
            ]
    if problems:
        raise InputError(problems)


def _free_port(wanted: int) -> int:
    try:
        with socket.create_server((_HOST, wanted)) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        raise InputError(f"cannot listen on port {wanted}: it is in use or reserved; choose one with --port") from error


@contextmanager
def _own_home(home: Path) -> Iterator[None]:
    """Two daemons on one run storage would each start every run."""
    home.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(home / "serve.lock").acquire(blocking=False)
    except Timeout:
        raise RunError(f"another `manprint serve` is using {home}") from None
    with held:
        if not (home / "dagster.yaml").exists():
            (home / "dagster.yaml").write_text(_INSTANCE)
        (home / "workspace.yaml").write_text(json.dumps({"load_from": [{"python_module": _LOCATION}]}))
        yield


_LOCATION = {"module_name": "manprint_pipelines.orchestration.served", "location_name": "manprint"}


@contextmanager
def _dagster(home: Path, port: int, served: str) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, "-m", "dagster", "dev", "--host", _HOST, "--port", str(port), "--log-level", "warning"]
    environment = os.environ | {"DAGSTER_HOME": str(home), "DAGSTER_DISABLE_TELEMETRY": "1", SERVED: served}
    # A service manager's request to stop is taken as Ctrl-C, which Dagster answers by stopping its own processes.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with (home / "serve.log").open("ab") as log:
        dagster = subprocess.Popen(command, cwd=home, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    try:
        yield dagster
    finally:
        if sys.platform != "win32":  # there the console has already passed Ctrl-C on
            dagster.send_signal(signal.SIGINT)
        try:
            dagster.wait(_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            dagster.kill()


def _answers(port: int) -> bool:
    with suppress(OSError, http.client.HTTPException), closing(http.client.HTTPConnection(_HOST, port, 5)) as server:
        server.request("GET", "/server_info")
        return server.getresponse().status == http.HTTPStatus.OK
    return False
