"""The report's indices and figures of merit."""

import numpy as np

_LOWEST_SCORE = 0.7


def safety(hazard_hours: np.ndarray, person_hours: np.ndarray) -> np.ndarray:
    """The safety index times the person-hours that it covers."""
    return 9 / 8 * (person_hours - hazard_hours / 9)


def performance_efficiency(against_standard: np.ndarray, unmanned: np.ndarray, ignored: np.ndarray) -> np.ndarray:
    """`unmanned` is a share of the crew's workday, and `ignored` a share of the day's events."""
    return against_standard * np.maximum(1 - unmanned, 0) * (1 - ignored)


def system_score(human: np.ndarray, equipment: np.ndarray) -> np.ndarray:
    """Each is held to the range that the report assumes: outside it, two poor figures would make a good score."""
    scaled = np.clip((human - 0.65) / 0.35, 0, 1) * np.clip((equipment - 0.9) / 0.1, 0, 1)
    return _LOWEST_SCORE + (1 - _LOWEST_SCORE) * scaled


def root_mean_square(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.sqrt((one**2 + other**2) / 2)


def general_effectiveness(reliability: np.ndarray, performance: np.ndarray) -> np.ndarray:
    return _LOWEST_SCORE + root_mean_square(reliability - _LOWEST_SCORE, performance - _LOWEST_SCORE)
