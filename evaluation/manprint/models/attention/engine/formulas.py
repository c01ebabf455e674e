"""The attention model's formulas. The report gives their directions; their forms are assumed."""

import math

from manprint.models.kernels.compiling import kernel

HIGHEST_SALIENCE = 10.0


@kernel
def activation(salience: float, age: float, half_life: float) -> float:
    return salience * 0.5 ** (age / half_life)


@kernel
def hours_until_forgotten(salience: float, half_life: float, forgotten_below: float) -> float:
    return half_life * math.log2(max(salience / forgotten_below, 1.0))


@kernel
def error_chance(base: float, load: float, load_effect: float) -> float:
    return min(base * (1 + load_effect * load), 1.0)


@kernel
def confusion_chance(strongest: float, rival: float, confusion: float, fatigue: float) -> float:
    """It grows with the rival's activation, and with how near that is to the strongest."""
    return min(confusion * fatigue * min(rival / HIGHEST_SALIENCE, 1.0) * (rival / strongest), 1.0)
