"""The built wheel, used outside the checkout and offline."""

import json
import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from manprint import __version__
from tests.pipelines.studies import rows

ROOT = Path(__file__).parents[2]
# Any use of the network from Python is recorded and stopped. The last line shows that the watch works.
WATCHED = """
import json, socket, sys
uses = []
def watch(event, arguments):
    local = event in ("socket.__new__", "socket.gethostname", "socket.bind")
    if event.startswith("socket.") and not local:
        uses.append(event)
        raise OSError("offline")
sys.addaudithook(watch)
import manprint, manprint_pipelines.cli as cli
statuses = [cli.main(["init", "x", "--example", "manpack"])]
statuses += [cli.main(["run", "x"]), cli.main(["sql", "verdicts", "--out", "x"])]
during = list(uses)
with socket.create_server(("127.0.0.1", 0)) as own, socket.socket() as client:
    try: client.connect(own.getsockname())
    except OSError: pass
print(json.dumps({"package": manprint.__file__, "statuses": statuses, "during": during, "after": uses}))
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    [path] = folder.glob("*.whl")
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_has_two_packages_and_ships_the_sql_and_the_examples(wheel):
    names = set(wheel.namelist())
    tops = {name.partition("/")[0] for name in names}
    assert tops == {"manprint", "manprint_pipelines", f"manprint-{__version__}.dist-info"}
    for pattern in ("sql/*/*.sql", "data/models/*.*ml", "data/studies/*/study.yaml", "data/studies/*/worksheets/*"):
        shipped = {f"manprint/_shipped/{path.relative_to(ROOT).as_posix()}" for path in ROOT.glob(pattern)}
        assert shipped and shipped <= names
    assert not [name for name in names if "/results/" in name or name.endswith(".pyc")]


def test_the_installed_example_runs_and_opens_no_connection(wheel, tmp_path):
    wheel.extractall(tmp_path / "site")
    # With -S the checkout's editable installation is out of reach.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")])
    output = subprocess.check_output(
        [sys.executable, "-S", "-c", WATCHED],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        text=True,
    )
    seen = json.loads(output.splitlines()[-1])
    assert Path(seen["package"]).is_relative_to(tmp_path)
    assert seen["statuses"] == [0, 0, 0]
    assert (seen["during"], seen["after"]) == ([], ["socket.connect"])
    assert rows(tmp_path / "x" / "results", "SELECT round(e, 3) FROM effectiveness") == [(0.460,), (0.347,)]


@pytest.mark.parametrize(
    ("version", "system", "machine", "refusal"),
    [
        ((3, 10), "linux", "x86_64", "this is 3.10"),
        ((3, 15), "linux", "x86_64", "this is 3.15"),
        ((3, 12), "darwin", "x86_64", "Intel Macs"),
        ((3, 12), "win32", "ARM64", "Windows on ARM"),
        ((3, 14), "darwin", "arm64", ""),
    ],
)
def test_make_says_what_is_supported_before_it_installs(version, system, machine, refusal):
    pretence = f"sys.version_info, sys.platform, platform.machine = {version}, {system!r}, lambda: {machine!r}"
    script = f"import platform, sys; {pretence}; exec(open('.ci/supported.py').read())"
    done = subprocess.run([sys.executable, "-S", "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (bool(done.returncode), refusal in done.stderr) == (bool(refusal), True)
