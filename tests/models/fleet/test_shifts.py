"""Mechanics' working hours, and priority in their queues."""

import random

import numpy as np
import pytest
import simpy
from scipy import stats

from tests.models.fleet.fleets import Fleet, assert_near, steady_state


def one_job(fails_at, hours, pools, more="", duration=300):
    part = f"life: 1000, initial_age: {1000 - fails_at}, repair: {hours}"
    return Fleet(
        f"{{duration: {duration}, trace: 0, pools: {{{pools}}}, types: {{a: {{parts: {{p: {{{part}}}}}}}}}, {more}}}"
    )


@pytest.mark.parametrize(
    ("fails_at", "hours", "shift", "done_at"),
    [
        (2, 3, "from: 8, to: 16", 11),
        (8, 8, "from: 8, to: 16", 16),
        (16, 1, "from: 8, to: 16", 33),
        (14, 3, "from: 8, to: 16", 33),
        (14, 20, "from: 8, to: 16", 82),
        (14, 3, "from: 8, to: 16, overtime: 2", 17),
        (14, 5, "from: 8, to: 16, overtime: 2", 33),
        (17, 1, "from: 8, to: 16, overtime: 2", 33),
        (14, 30, "from: 8, to: 16, overtime: 100", 44),
        (110, 3, "from: 8, to: 16, days: 5", 177),
        (9, 1, "from: 07:30, to: 16, days: [Wed, saturday]", 56.5),
        (2, 5, "from: 22, to: 6", 23),
        (2, 1, "from: 22, to: 6, days: 5", 23),
        (119, 3, "days: 5", 170),
    ],
)
def test_work_is_done_in_working_hours(fails_at, hours, shift, done_at):
    fleet = one_job(fails_at, hours, f"shop: {{mechanics: 1, shift: {{{shift}}}}}")
    assert fleet.times("up") == [done_at]
    assert fleet.causes()["repair"] == fleet.row("providers").man_hours == hours
    assert fleet.row("providers").jobs == 1


def test_man_hours_overtime_and_utilisation():
    fleet = one_job(
        14,
        5,
        "shop: {mechanics: 3, shift: {from: 8, to: 16, overtime: 2}}",
        "services: {repair: {mechanics: 2, cost_per_hour: 10}}",
        48,
    )
    row = fleet.row("providers")
    assert (row.man_hours, row.overtime_hours, row.duty_hours, row.utilisation) == (10, 4, 48, 6 / 48)
    assert fleet.value("cost") == 50


def test_the_next_shift_takes_over():
    fleet = one_job(
        14, 5, "day: {mechanics: 1, shift: {from: 8, to: 16}}, late: {mechanics: 1, shift: {from: 16, to: 24}}"
    )
    assert fleet.times("up") == [19]
    assert [fleet.row("providers", provider=name).man_hours for name in ("day", "late")] == [2, 3]


def test_travel_keeps_to_the_shift_too():
    fleet = one_job(
        15, 1, "shop: {mechanics: 1, shift: {from: 8, to: 16}}", "connections: {call: {from: shop, delay: 2}}"
    )
    assert fleet.times("up") == [34]


def test_a_shift_of_all_hours_changes_nothing():
    text = (
        "{duration: 2000, types: {a: {count: 9, parts: {p: {mtbf: 40, mttr: 9}}}}, pools: {shop: {mechanics: 2, %s}}}"
    )
    assert Fleet(text % "shift: {from: 0, to: 24}").value() == pytest.approx(Fleet(text % "").value())


def test_priority_is_that_of_its_markov_chain():
    def moves(state):
        """Those down of each type, and the type being repaired."""
        urgent, other, repairing = state
        yield (urgent + 1, other, repairing or "urgent"), (3 - urgent) / 30
        yield (urgent, other + 1, repairing or "other"), (4 - other) / 30
        urgent, other = urgent - (repairing == "urgent"), other - (repairing == "other")
        yield (urgent, other, "urgent" if urgent else "other" if other else None), bool(repairing) / 6

    fleet = Fleet("""{duration: 20000, warm_up: 200, replications: 50, pools: {shop: 1}, types: {
        other: {count: 4, priority: 2, parts: {p: {mtbf: 30, mttr: 6}}},
        urgent: {count: 3, priority: 3, parts: {p: {mtbf: 30, mttr: 6, priority: 1}}}}}""")
    chances = steady_state((0, 0, None), moves)
    for at, (name, count) in enumerate([("urgent", 3), ("other", 4)]):
        assert_near(fleet.result(entity=name), 1 - sum(chance * state[at] for state, chance in chances.items()) / count)


WORKSHOP = """
    duration: 3360
    replications: 300
    types:
      gun: {count: 3, priority: 0, parts: {p: {mtbf: 120, repair: {distribution: uniform, low: 1, high: 9}}}}
      truck: {count: 8, parts: {p: {mtbf: 150, mttr: 4, spare: engine}}}
    stores: {shelf: {engine: {level: 3, repair: {time: 3, to_depot: 0.3, depot_time: 100}}}}
    pools: {shop: {mechanics: 3, shift: {from: 8, to: 16, days: 5, overtime: 1.5}}}"""
HOURS = 3360


class Workshop:
    """Each mechanic is a process, who keeps a job overnight."""

    def __init__(self, seed):
        self.random, self.env = random.Random(seed), simpy.Environment()
        self.jobs, self.engines = simpy.PriorityStore(self.env), simpy.Container(self.env, init=3)
        self.hours = dict.fromkeys(["gun", "truck", "man_hours", "overtime_hours"], 0)
        for process, count in ((self.gun, 3), (self.truck, 8), (self.mechanic, 3)):
            for _ in range(count):
                self.env.process(process())
        self.env.run(HOURS)

    def spend(self, account, hours):
        self.hours[account] += min(hours, HOURS - self.env.now)
        return self.env.timeout(hours)

    def work(self, priority, hours):
        done = self.env.event()
        self.jobs.put(simpy.PriorityItem((priority, self.env.now), (hours, done)))
        return done

    def gun(self):
        while True:
            yield self.spend("gun", self.random.expovariate(1 / 120))
            yield self.work(0, self.random.uniform(1, 9))

    def truck(self):
        while True:
            yield self.spend("truck", self.random.expovariate(1 / 150))
            self.env.process(self.overhaul())
            yield self.engines.get(1)
            yield self.work(1, self.random.expovariate(1 / 4))

    def overhaul(self):
        yield self.env.timeout(100) if self.random.random() < 0.3 else self.work(1, 3)
        self.engines.put(1)

    def mechanic(self):
        left = 0
        for day in (day for day in range(HOURS // 24) if day % 7 < 5):
            yield self.env.timeout(24 * day + 8 - self.env.now)
            closing = self.env.timeout(8)
            while self.env.now < 24 * day + 16 - 1e-9:
                if not left:
                    with self.jobs.get() as asked:
                        yield asked | closing
                    if not asked.triggered:
                        break
                    left, done = asked.value.item
                stint = min(left, 24 * day + 17.5 - self.env.now)
                self.hours["overtime_hours"] += max(self.env.now + stint - 24 * day - 16, 0)
                yield self.spend("man_hours", stint)
                if not (left := left - stint):
                    done.succeed()


def test_shifts_priority_and_repaired_spares_together_agree_with_simpy():
    fleet, twins = Fleet(WORKSHOP), [Workshop(seed).hours for seed in range(120)]
    for name, count in (("gun", 3), ("truck", 8)):
        shares = [twin[name] / count / HOURS for twin in twins]
        assert_near(fleet.result(entity=name), np.mean(shares), other_error=stats.sem(shares))
    worked, overtime = ([twin[name] for twin in twins] for name in ("man_hours", "overtime_hours"))
    assert_near(fleet.row("providers"), np.mean(worked), "man_hours", stats.sem(worked))
    assert fleet.row("providers").overtime_hours == pytest.approx(np.mean(overtime), abs=5 * stats.sem(overtime))
