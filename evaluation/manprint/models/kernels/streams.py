"""Addressed random numbers (SplitMix64). A stream is one uint64, kept in an array or a record of the caller's."""

from typing import Any

import numpy as np

from manprint.models.kernels.compiling import inner, kernel

_STEP = np.uint64(0x9E3779B97F4A7C15)


@kernel
def _mixed(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@kernel
def stream_start(seed: int, replication: int, purpose: int) -> np.uint64:
    """The first state of a stream. Give each part or person a purpose of its own, so that cases stay paired."""
    state = _mixed(np.uint64(seed) + _STEP)
    state = _mixed(state + (np.uint64(replication) + np.uint64(1)) * _STEP)
    return _mixed(state + (np.uint64(purpose) + np.uint64(1)) * _STEP)


@kernel
def advanced(state: np.uint64) -> tuple[np.uint64, float]:
    """The next state, and a uniform number strictly between 0 and 1."""
    state = np.uint64(state) + _STEP
    return state, (float(np.int64(_mixed(state) >> np.uint64(12))) + 0.5) * 2.0**-52


@kernel
def uniform(streams: np.ndarray, index: int) -> float:
    """The next number of the stream kept at `streams[index]`."""
    streams[index], number = advanced(streams[index])
    return number


@inner
def next_uniform(owner: Any) -> float:
    """The next number of the stream kept in a record's `stream` field."""
    owner.stream, number = advanced(owner.stream)
    return number
