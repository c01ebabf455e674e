import math
import random
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import linalg, stats

from manprint.errors import InputError
from tests.models.states.answers import Answers, answers
from tests.models.states.xml_text import TIME, document, event, gate, tag


def result(calculation, **settings):
    ours = answers({"events": {"a": calculation}, "measures": {"m": "a"}, "mission_hours": 250} | settings)
    return ours.results["m", "probability"]


def test_the_laws_of_failure():
    weibull = result({"weibull": {"scale": 400, "shape": 2, "location": 50}}, utilisation=0.8)
    assert weibull.value == pytest.approx(stats.weibull_min.cdf(200, 2, 50, 400))
    glm = result({"glm": {"on_demand": 0.3, "failure_rate": 0.001, "repair_rate": 0.004}})
    assert glm.value == pytest.approx(([0.7, 0.3] @ linalg.expm(250 * np.array([[-1, 1], [4, -4]]) / 1000))[1])
    assert result({"periodic_test": {"failure_rate": 0.001, "interval": 100}}).value == pytest.approx(
        1 - math.exp(-0.05)
    )


@pytest.mark.parametrize("repair_rate", [0.002, 0.05])
def test_a_periodic_test_with_repair_follows_its_markov_chain(repair_rate):
    rates, state = np.array([[-0.002, 0.002, 0], [0, 0, 0], [repair_rate, 0, -repair_rate]]), np.array([1, 0, 0])
    for hours in (30, 100, 100):
        working, failed, in_repair = state @ linalg.expm(rates * hours)
        state = np.array([working, 0, failed + in_repair])
    law = {"failure_rate": 0.002, "repair_rate": repair_rate, "interval": 100, "first_test": 30}
    assert result({"periodic_test": law}).value == pytest.approx(1 - (state @ linalg.expm(rates * 20))[0])


ANGLES = ("acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh")
LOG_SD = math.log(3) / stats.norm.ppf(0.95)


@pytest.mark.parametrize(
    ("deviate", "expected"),
    [
        ({"uniform_deviate": [0.1, 0.3]}, stats.uniform(0.1, 0.2)),
        ({"normal_deviate": [0.3, 0.05]}, stats.norm(0.3, 0.05)),
        ({"lognormal_deviate": [-5, 0.5]}, stats.lognorm(0.5, scale=math.exp(-5))),
        ({"lognormal_deviate": [0.01, 3, 0.95]}, stats.lognorm(LOG_SD, scale=0.01 * math.exp(-(LOG_SD**2) / 2))),
        ({"gamma_deviate": [3, 0.01]}, stats.gamma(3, scale=0.01)),
        ({"beta_deviate": [2, 30]}, stats.beta(2, 30)),
        (
            {"histogram": [0, 0.1, 1, 0.2, 0, 0.6, 3]},
            stats.rv_histogram(([1, 0, 3], [0, 0.1, 0.2, 0.6]), density=False),
        ),
    ],
)
def test_a_deviate_gives_its_mean_and_its_quantiles(deviate, expected):
    found = result(deviate, parameter_draws=1000)
    assert found.value == pytest.approx(expected.mean())
    assert expected.cdf([found.ci_low, found.ci_high]) == pytest.approx([0.05, 0.95], abs=1e-3)


@pytest.mark.parametrize(
    ("calculation", "settings", "message"),
    [
        ({"weibull": {"scale": 1, "shape": 2}}, {"mission_hours": None}, "needs the model's `mission_hours`"),
        ({"weibull": {"scale": 1}}, {}, "`weibull` needs `shape`"),
        ({"weibull": {"scale": 0, "shape": 2}}, {}, "weibull.scale: should be more than 0"),
        ({"glm": {"failure_rate": 1, "repair_rat": 2}}, {}, "did you mean 'repair_rate'"),
        ({"parameter": "rat"}, {"parameters": {"rate": 0.1}}, "did you mean 'rate'"),
        ({"pow": [1]}, {}, "`pow` takes 2 arguments, but has 1"),
    ],
)
def test_a_calculation_that_makes_no_sense_is_refused(calculation, settings, message):
    with pytest.raises(InputError, match=message):
        result(calculation, **settings)


def random_expressions(generator):
    def between(low, high):
        return float(f"{generator.uniform(low, high):.3g}")

    rate, repair, chance = between(1e-5, 1e-3), between(1e-3, 0.1), between(0.01, 0.3)
    interval, first = generator.choice([120, 730, 999]), generator.choice([0, 120, 730, 9000])
    available = f'<bool value="{generator.choice(["true", "false"])}"/>'
    test = (chance / 9, generator.choice([1, 100]), available, between(0.5, 1), between(0, 0.1))
    yield tag("periodic-test", rate, interval, first, TIME)
    yield tag("periodic-test", rate, repair, interval, first, TIME)
    yield tag("periodic-test", rate, 2 * rate, repair, interval, first, *test, TIME)
    yield tag("GLM", chance, rate, repair, between(1, 99))
    yield tag("Weibull", between(1e3, 1e5), between(0.5, 3), first, TIME)
    yield tag("exponential", tag("lognormal-deviate", rate, 3, 0.95), tag("div", TIME, 2, 3))
    yield tag("histogram", 0, tag("bin", chance, 2), tag("bin", 0.5, between(1, 5)))
    yield tag("switch", tag("case", tag("lt", chance, 0.1), 0.5), tag("case", tag("geq", chance, 0.2), 0.6), 0.7)
    yield tag("ite", tag("and", tag("not", tag("eq", 1, 2)), tag("or", 0, tag("gt", chance, 0.15))), 0.2, 0.4)
    yield tag("div", tag("mod", generator.randint(8, 99), 7), tag("sub", 20, "<pi/>", tag("max", 1, 2)))
    for name in (*ANGLES, "abs", "exp", "sqrt", "ceil", "floor"):
        yield tag("add", 0.35, tag("mul", 0.2, tag(name, chance)))
    yield tag("mean", tag("pow", chance, 2), tag("log", 1 + chance), tag("neg", tag("log10", 1 - chance)))


def random_group(generator, at):
    size, model = generator.randint(2, 5), ["beta-factor", "MGL", "alpha-factor", "phi-factor"][at % 4]
    weights = [generator.random() for _ in range(generator.randint(2, size))]
    factors = [each / sum(weights) for each in weights][: {"beta-factor": 1, "MGL": -1}.get(model, size)]
    members = [f'<basic-event name="m{at}x{each}"/>' for each in range(size)]
    parts = tag("members", *members), tag("distribution", tag("exponential", 2e-5, TIME))
    group = tag(
        f'define-CCF-group name="c{at}" model="{model}"', *parts, tag("factors", *(tag("factor", x) for x in factors))
    )
    return group + gate(f"v{at}", tag("and" if size == 2 else 'atleast min="2"', *members))


@pytest.mark.skipif(not shutil.which("scram"), reason="needs Debian's package scram")
def test_expressions_and_common_causes_agree_with_scram(read, tmp_path):
    generator = random.Random(0)
    expressions = [each for _ in range(12) for each in random_expressions(generator)]
    parts = [event(f"e{at}", each) + gate(f"g{at}", f'<event name="e{at}"/>') for at, each in enumerate(expressions)]
    model = read(document(*parts, *(random_group(generator, at) for at in range(16))))
    command = ["scram", "--probability", "true", "--ccf", "true", tmp_path / "tree.xml"]
    report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True, timeout=60).stdout)
    expected = {each.get("name"): float(each.get("probability")) for each in report.iter("sum-of-products")}
    ours = Answers(model)
    assert len(expected) == len(expressions) + 16
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=1e-5)
