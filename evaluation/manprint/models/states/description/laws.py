"""The chance that a part is down at a given time. Every argument is an array with a value for each draw."""

import numpy as np
from scipy import special

_AT_ONCE = 1e100
Values = np.ndarray


def exponential(*, failure_rate: Values, time: Values) -> Values:
    return -np.expm1(-failure_rate * time)


def weibull(*, scale: Values, shape: Values, time: Values, location: Values | float = 0) -> Values:
    return -np.expm1(-((np.maximum(time - location, 0) / scale) ** shape))


def glm(*, failure_rate: Values, repair_rate: Values, time: Values, on_demand: Values | float = 0) -> Values:
    """A part that may fail to start, and then fails and is repaired at constant rates."""
    decay = (failure_rate + repair_rate) * time
    return on_demand * np.exp(-decay) + failure_rate * time * special.exprel(-decay)


def periodic_test(
    *,
    failure_rate: Values,
    interval: Values,
    time: Values,
    first_test: Values | None = None,
    repair_rate: Values | float = _AT_ONCE,
    test_duration: Values | float = 0,
    failure_rate_in_test: Values | None = None,
    available_in_test: Values | float = 1,
    caused_by_test: Values | float = 0,
    detection: Values | float = 1,
    bad_restart: Values | float = 0,
) -> Values:
    """A part whose failures stay hidden until a test finds them: a Markov chain of working, failed and in repair."""
    if np.any(test_duration > interval):
        raise ValueError("the test lasts longer than the interval between tests")
    first_test = interval if first_test is None else first_test
    rate_in_test = failure_rate if failure_rate_in_test is None else failure_rate_in_test

    def repair(hours: Values | float) -> list[Values]:
        slower, gap = np.minimum(failure_rate, repair_rate), abs(failure_rate - repair_rate)
        working = (1 - bad_restart) * repair_rate * hours * special.exprel(-gap * hours) * np.exp(-slower * hours)
        return [working, np.maximum(-np.expm1(-repair_rate * hours) - working, 0), np.exp(-repair_rate * hours)]

    def waiting(hours: Values) -> Values:
        fails = -np.expm1(-failure_rate * hours)
        return _matrices([1 - fails, fails, 0], [0, 1, 0], repair(hours))

    def testing(hours: Values | float) -> Values:
        fails = caused_by_test - (1 - caused_by_test) * np.expm1(-rate_in_test * hours)
        missed = 1 - detection
        return _matrices([1 - fails, fails * missed, fails * detection], [0, missed, detection], repair(hours))

    since_first = np.maximum(time - first_test, 0)
    periods = np.floor(since_first / interval)
    since_last = np.maximum(since_first - periods * interval, 0)
    before = waiting(first_test)[:, :1] @ _powers(testing(test_duration) @ waiting(interval - test_duration), periods)
    test = testing(np.minimum(since_last, test_duration))
    down = (before @ test @ waiting(np.maximum(since_last - test_duration, 0)))[:, 0, 1:].sum(axis=1)
    down += np.where((since_last <= test_duration) & (available_in_test == 0), before[:, 0, 0] * test[:, 0, 0], 0)
    return np.where(time <= first_test, exponential(failure_rate=failure_rate, time=time), np.minimum(down, 1))


def _matrices(*rows: list) -> Values:
    return np.stack(np.broadcast_arrays(*(cell for row in rows for cell in row)), axis=-1).reshape(-1, 3, 3)


def _powers(matrices: Values, exponents: Values) -> Values:
    """By squaring, with an exponent of its own for each matrix."""
    result = np.broadcast_to(np.eye(3), matrices.shape)
    while np.isfinite(exponents).all() and exponents.any():
        result = np.where(exponents[:, None, None] % 2, result @ matrices, result)
        matrices, exponents = matrices @ matrices, exponents // 2
    return result
