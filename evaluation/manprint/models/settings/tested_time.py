"""How the test's hours divide, in each row of the draws."""

import numpy as np

from manprint.fits.parameters import Parameter, parameter_name
from manprint.models.replication.draws import Draws

_TIMES = {"failure_rate": "repair_time", "preventive_rate": "preventive_time"}


def time_name(rate: Parameter) -> str:
    """The parameter for the mean time of the work that comes at this rate."""
    return parameter_name(_TIMES[rate.quantity.removeprefix("operating_")], rate.equipment, rate.activity)


def failure_weights(draws: Draws) -> dict[str, float]:
    """By failure rate, the hours of repair and delay that one failure brings: its weight in any availability."""
    rates, repairs = draws.fitted.select("failure_rate"), draws.fitted.estimate("repair_time")
    failures = sum(rate.estimate or 0 for rate in rates) * draws.fitted.estimate("total_hours")
    delay = draws.fitted.estimate("aldt_hours") / failures if failures else draws.fitted.estimate("delay")
    rates = rates or draws.fitted.select("operating_failure_rate")
    return {rate.name: delay + (draws.fitted.estimate(time_name(rate)) or repairs) for rate in rates}


def actions(draws: Draws, quantity: str) -> np.ndarray:
    """How many failures, or preventive services, a period like the test holds."""
    rates = sum((draws.mean(rate.name) for rate in draws.fitted.select(quantity)), np.zeros(draws.size))
    return rates * draws.fitted.estimate("total_hours")


def delay_hours(draws: Draws) -> np.ndarray:
    """ALDT. It is a delay for each failure, unless the study says that it is exact."""
    failures = actions(draws, "failure_rate")
    if not (draws.fitted.estimate("delay") and failures[0]):
        return draws.mean("aldt_hours")
    delays = failures * draws.mean("delay")
    return draws.fitted.estimate("aldt_hours") * delays / delays[0]


def standby_hours(draws: Draws) -> np.ndarray:
    fitted, total = draws.fitted, draws.fitted.estimate("total_hours")
    rates = [rate for quantity in _TIMES for rate in fitted.select(quantity)]
    working = total * sum(draws.mean(rate.name) * fitted.estimate(time_name(rate)) for rate in rates)
    return np.maximum(total - fitted.estimate("operating_hours") - delay_hours(draws) - working, 0)
