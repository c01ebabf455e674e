"""Compiled code is reused, and no state of the cache can stop a run."""

import tempfile

import pytest

from manprint.models.kernels.compiling import kernel


def doubled(number):
    return 2 * number


def compiles(number=21):
    """Whether a new process would have to."""
    fresh = kernel(doubled)
    assert fresh(number) == 2 * number
    return bool(fresh.stats.cache_misses)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MANPRINT_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_each_signature_is_compiled_once(cache):
    assert [compiles(number) for number in (1, 0.25, 2, 0.75)] == [True, True, False, False]


@pytest.mark.parametrize(
    "damage", [lambda kept: b"", lambda kept: kept[:-9], lambda kept: kept[:900] + bytes(500) + kept[1400:]]
)
def test_a_damaged_cache_heals(cache, damage):
    compiles()
    [file] = cache.glob("kernels/*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_cache_that_cannot_be_written_warns_once_and_leaves_nothing(cache, caplog, monkeypatch):
    cache.write_text("a file is in the way")
    monkeypatch.setattr(tempfile, "tempdir", str(cache.parent))
    assert [compiles(), compiles(0.5), compiles()] == [True, True, True]
    assert caplog.text.count("Set MANPRINT_CACHE_DIR") == 1
    assert list(cache.parent.iterdir()) == [cache]
