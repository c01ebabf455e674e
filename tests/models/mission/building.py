"""Short ways to write and solve missions."""

from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_case
from tests.helpers import model_from

ONE_STANDARD_ERROR = 0.6826894921
"""At this confidence an interval reaches one standard error each way."""


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def component(failure_rate=0.05, repair_rate=1):
    return {"failure_rate": failure_rate, "repair_rate": repair_rate}


def mission(components=(), operator=None, **settings):
    machine = {"components": list(components), "operator": operator or {}}
    return {"kind": "mission", "duration": 10, "arrival_rate": 0.3, "machines": [machine]} | settings


def solution(content, fitted=None):
    model = model_from(content, fitted)
    return solve_case(model, model.cases[0], Execution(1))


def exact(content, method="exact"):
    return {result.measure: result.value for result in solution(content | {"method": method}).results}


def simulated(content, method="simulation", missions=100_000):
    settings = {"method": method, "replications": missions, "confidence": ONE_STANDARD_ERROR}
    return {result.measure: result for result in solution(content | settings).results}


def assert_near(result, expected):
    """Within 4.5 standard errors."""
    error = max(result.ci_high - result.value, result.value - result.ci_low)
    assert abs(result.value - expected) <= 4.5 * error, (result, expected)
