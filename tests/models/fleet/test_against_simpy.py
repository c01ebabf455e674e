"""A second implementation, in SimPy, of trucks with drivers, spares, a sergeant and mechanics who err."""

import random

import numpy as np
import pytest
import simpy
from scipy import stats

from tests.models.fleet.fleets import Fleet, assert_near

FLEET = """
    duration: 1500
    replications: 600
    force: {truck: 8, sergeant: 1}
    types:
      truck:
        crew: driver
        parts:
          engine:
            life: {distribution: weibull, shape: 2, scale: 60}
            repair: {distribution: lognormal, median: 3, log_sd: 0.5}
            spare: engine
            failed_repair: 0.1
            noticed_after: 5
          radio: {mtbf: 80, repair: {distribution: uniform, low: 1, high: 3}}
      sergeant: {person: sergeant}
    people:
      driver: {error_rate: 0.05, reset: 1, catastrophic: 0, fatigue: 1}
      sergeant: {error_rate: 0.2, reset: 3, catastrophic: 0, fatigue: 1}
      mechanic: {error_rate: 0.2, reset: 1.5, catastrophic: 0, fatigue: 1}
    ordering: {platoon: {by: sergeant}}
    pools: {shop: {mechanics: 2, person: mechanic}}
    stores: {depot: {engine: {level: 3, lead_time: 24}}}
    connections: {parts: {from: depot, delay: 1}, call: {from: shop, delay: 0.5}}"""
TRUCKS, HOURS = 8, 1500


class Platoon:
    def __init__(self, seed):
        self.random, self.env = random.Random(seed), simpy.Environment()
        self.mechanics, self.engines = simpy.Resource(self.env, 2), simpy.Container(self.env, init=3)
        self.sergeant_back = 0
        self.hours = dict.fromkeys(["up", "ordering", "mechanics", "errors"], 0)
        self.demands = self.filled = 0
        self.env.process(self.sergeant())
        for _ in range(TRUCKS):
            self.env.process(self.truck())
        self.env.run(HOURS)

    def spend(self, account, hours):
        self.hours[account] += min(hours, HOURS - self.env.now)
        return self.env.timeout(hours)

    def sergeant(self):
        while True:
            yield self.env.timeout(self.random.expovariate(0.2))
            self.sergeant_back = self.env.now + 3
            yield self.env.timeout(3)

    def truck(self):
        engine_life = self.random.weibullvariate(60, 2)
        while True:
            radio, driver = self.random.expovariate(1 / 80), self.random.expovariate(0.05)
            running = min(engine_life, radio, driver)
            yield self.spend("up", running)
            engine_life -= running
            if running == driver:
                yield self.env.timeout(1)
            elif running == radio:
                yield from self.repair(self.random.uniform(1, 3))
            else:
                yield from self.replace_engine()
                engine_life = self.random.weibullvariate(60, 2)

    def replace_engine(self):
        while True:
            yield self.spend("ordering", max(self.sergeant_back - self.env.now, 0))
            self.demands += 1
            self.filled += self.engines.level > 0
            self.env.process(self.restock())
            yield self.engines.get(1)
            yield self.env.timeout(1)
            yield from self.repair(3 * self.random.lognormvariate(0, 0.5))
            if self.random.random() >= 0.1:
                return
            yield self.env.timeout(5)

    def restock(self):
        yield self.env.timeout(24)
        yield self.engines.put(1)

    def repair(self, hours):
        asked = self.env.now
        with self.mechanics.request() as turn:
            yield turn
            self.hours["mechanics"] += self.env.now - asked
            yield self.env.timeout(0.5 + hours)
            errors, worked = 0, self.random.expovariate(0.2)
            while worked < hours:
                errors, worked = errors + 1, worked + self.random.expovariate(0.2)
            yield self.spend("errors", 1.5 * errors)


@pytest.fixture(scope="module")
def both():
    return Fleet(FLEET), [Platoon(seed) for seed in range(100)]


@pytest.mark.parametrize(
    ("measure", "account", "scale"),
    [
        ("availability", "up", 1 / (TRUCKS * HOURS)),
        ("delay_ordering_parts", "ordering", 1),
        ("delay_waiting_for_mechanics", "mechanics", 1),
        ("delay_mechanics_errors", "errors", 1),
    ],
)
def test_measures_agree(both, measure, account, scale):
    fleet, platoons = both
    values = [platoon.hours[account] * scale for platoon in platoons]
    assert_near(fleet.result(measure, "truck"), np.mean(values), other_error=stats.sem(values), sharpness=0.06)


def test_fill_rate_agrees(both):
    fleet, platoons = both
    rates = [platoon.filled / platoon.demands for platoon in platoons]
    pooled = sum(platoon.filled for platoon in platoons) / sum(platoon.demands for platoon in platoons)
    assert_near(fleet.row("stocks"), pooled, "fill_rate", stats.sem(rates))
