"""The order of the tests, how `--dist loadfile` deals them out, and what keeps them quick."""

import gc

import pytest

FIRST = (
    # The report's studies compile the models. The next two need few, so a second worker does not compile them too.
    "tests/report",
    "tests/pipelines/test_soak.py",
    "tests/pipelines/test_serve.py",
    "tests/test_docs.py",
    "tests/analyses",
    "tests/models/test_every_setting.py",
    "tests/pipelines",
    "tests/models/fleet",
)
"""The longest start first, so that the workers end together."""
TOGETHER = ("tests/report", "tests/analyses")
"""The files of each share studies that are slow to work out, so one worker takes them all."""


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: next((at for at, path in enumerate(FIRST) if item.nodeid.startswith(path)), len(FIRST)))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    if config.getvalue("dist") != "loadfile":
        return None
    from xdist.scheduler import LoadFileScheduling

    class Scheduling(LoadFileScheduling):
        def _split_scope(self, nodeid):
            return next(filter(nodeid.startswith, TOGETHER), super()._split_scope(nodeid))

    config.option.loadscopereorder = False  # or the files with the most tests would start first
    return Scheduling(config, log)


def pytest_collection_finish():
    """The libraries' objects live to the end, and searching them for cycles takes a fifteenth of the tests' time."""
    gc.freeze()
    gc.set_threshold(20_000)
