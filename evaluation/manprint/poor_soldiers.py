"""The allowance for a few poor soldiers, whom a small test may miss altogether.

If one soldier in ten is poor, a third of all tests of ten contain none, and nothing in their data shows it. So the
limit on the poor side takes the spread between soldiers to be what it would be had one poor soldier turned up among
two dozen more. Each function also takes arrays, for the tests that sizing imagines.
"""

from typing import Any

import numpy as np
from scipy import special

_POOR_BY = 3.0
"""In logits: twenty times the odds of failure."""
_FURTHER_SOLDIERS = 24


def shortfall(chance: Any, trials: Any) -> Any:
    """How far a poor soldier falls below this mean chance, beyond what luck in so many trials allows for already."""
    return (chance - special.expit(special.logit(chance) - _POOR_BY)) * np.sqrt(1 - 1 / trials)


def unseen_error(squared_changes: Any, soldiers: Any) -> Any:
    """A standard error on the poor side alone, from the sum over soldiers of (the change had that one been poor)²."""
    return np.sqrt(squared_changes / (soldiers + _FURTHER_SOLDIERS))


def lopsided(margin: Any, allowance: Any) -> tuple[Any, Any]:
    """The margins on the poor side and on the other, which draws in a little: a missed soldier can only do harm."""
    poor = np.hypot(margin, allowance)
    return poor, margin * np.cbrt(margin / np.maximum(poor, 1e-300))
