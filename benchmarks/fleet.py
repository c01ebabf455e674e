"""The fleet engine beside SimPy and RePyability on the repair shop, and its speed and memory on larger forces.

Needs `pip install simpy`, and `repyability` for its row.
Everything runs on one thread and is timed in CPU seconds, best of three.
"""

import gc
import os
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import simpy

from manprint.configuration.yaml_files import Document, parse_yaml
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver.simulator import Simulator
from manprint.models.loading.files import Model, load_model, read_model
from manprint.models.replication.draws import Draws
from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS

MACHINES, MECHANICS, LIFE, REPAIR = 100, 5, 100.0, 4.0
COMPANIES = """
kind: fleet
duration: 168
force: {Company: {copies: 1, truck: 48, carrier: 1, leader: 1}}
types:
  truck: &truck
    crew: driver
    damage: fire
    parts:
      engine: {life: {distribution: weibull, shape: 2, scale: 500}, random_age: true, repair: 4, spare: engine}
      wheels: {mtbf: 300, repair: {distribution: lognormal, mean: 2, sd: 1}, spare: wheels}
      radio: {mtbf: 400, repair: 1}
      gun: {mtbf: 600, repair: 1, mechanics: 0}
    consumables: {fuel: {capacity: 100, usage: 2.5, reorder_at: 30}}
  carrier:
    stock: {engine: {level: 4, lead_time: 24}, wheels: {level: 8, lead_time: 24}, fuel: 30000}
  leader: {person: leader}
people: {driver: {error_rate: 0.01, replacement: 1}, leader: {}, mechanic: {error_rate: 0.03}}
ordering: {company: {by: leader}}
pools: {team: {mechanics: 3, person: mechanic, carried_by: carrier}}
connections: {company: {nearest: true, delay: 0.5}}
scenarios: {week: [{hours: 60}, {hours: 12, conditions: {battle: 0.7}}, {hours: 24, state: operable}]}
conditions: {battle: {stress: typical, damage_rate: 5, failure_rate: 2}}
damage: {fire: {rate: 0.001, kill: 0.2, branches: {wheels: 0.5, driver: 0.1}}}
"""


def with_one_depot(systems: int) -> dict[str, Any]:
    """Settings that join all the companies."""
    return {
        "stores": {"depot": {item: {"level": systems // 2, "lead_time": 48} for item in ("engine", "wheels")}},
        "connections": {
            "company": {"from": ["carrier", "team"], "nearest": True, "delay": 0.5},
            "back": {"from": "depot", "for": "restocking", "delay": 12},
        },
    }


def timed_in_turn(*runs: Callable[[], Any], rounds: int = 3) -> list[tuple[float, Any]]:
    """They take turns, so that a busy spell of the machine falls on all. Loading and compiling are left out."""
    outcomes, seconds = [run() for run in runs], np.zeros((rounds, len(runs)))
    gc.freeze()  # or collecting the other libraries' objects would be charged to whichever allocates
    for turn, at in np.ndindex(seconds.shape):
        start = time.process_time()
        runs[at]()
        seconds[turn, at] = time.process_time() - start
    return list(zip(seconds.min(axis=0), outcomes, strict=True))


def timed(run: Callable[[], Any]) -> tuple[float, Any]:
    return timed_in_turn(run)[0]


def shop_in_simpy(hours: float = 100_000) -> tuple[float, float]:
    """Like its peers below, it gives the repairs made and the availability."""
    env, chance, totals = simpy.Environment(), random.Random(0), {"cycles": 0.0, "down": 0.0}
    mechanics = simpy.Resource(env, MECHANICS)

    def machine() -> Iterator[simpy.Event]:
        while True:
            yield env.timeout(chance.expovariate(1 / LIFE))
            failed = env.now
            with mechanics.request() as turn:
                yield turn
                yield env.timeout(chance.expovariate(1 / REPAIR))
            totals["cycles"] += 1
            totals["down"] += env.now - failed

    for _ in range(MACHINES):
        env.process(machine())
    env.run(hours)
    return totals["cycles"], 1 - totals["down"] / MACHINES / hours


def shop_in_repyability(hours: float = 10_000, replications: int = 100) -> tuple[float, float]:
    import surpyval
    from repyability import RepairableRBD

    names = list(range(MACHINES))
    part = {
        "reliability": surpyval.Exponential.from_params([1 / LIFE]),
        "repairability": surpyval.Exponential.from_params([1 / REPAIR]),
    }
    edges = zip(["in", *names], [*names, "out"], strict=True)
    shop = RepairableRBD(edges, dict.fromkeys(names, part), repair_crews=MECHANICS)
    result = shop.availability(hours, mc_samples=replications, seed=0, engine="numba", n_jobs=1)
    up = sum(result.node_uptime.values())
    return up / LIFE, up / (up + sum(result.node_downtime.values()))


def shop_in_manprint() -> tuple[float, float]:
    """As a user runs it: from the file to all the tables."""
    model = read_model(EXAMPLE_MODELS / "repair-shop.yaml").with_cases(
        {"base": {"warm_up": 0, "duration": 100_000, "replications": 50}}
    )
    results = solve_model(model, Execution(1))["model_results"].query("entity == 'force'").set_index("measure").value
    return results["outages"] * results["replications"], results["availability"]


def companies(systems: int, **settings: Any) -> Model:
    content = parse_yaml(COMPANIES, "companies").content | settings
    content["force"]["Company"]["copies"] = systems // 50
    return load_model(Document("companies", content), "companies")


def simulator_of(model: Model) -> Simulator:
    description: Any = model.cases[0].description
    return Simulator(Plan(description, Draws()), 0, [0])


def events_of(simulator: Simulator, replications: int) -> int:
    return simulator.run(np.arange(replications), np.zeros(replications), flawless=False).events


def compare_on_the_shop() -> None:
    peers = {"manprint": shop_in_manprint, "RePyability, numba engine": shop_in_repyability, "SimPy": shop_in_simpy}
    if not find_spec("repyability"):
        del peers["RePyability, numba engine"]
    print("| Repair shop | Availability | Million repairs per CPU second | manprint is faster by |\n|---|---|---|---|")
    ours = 0.0
    for name, (seconds, (cycles, availability)) in zip(peers, timed_in_turn(*peers.values()), strict=True):
        ours = ours or cycles / seconds
        print(f"| {name} | {availability:.4f} | {cycles / seconds / 1e6:.2f} | {ours / (cycles / seconds):.1f} |")


def time_whole_runs() -> None:
    print("\n| From the description to all the tables | CPU seconds | Milliseconds a replication |\n|---|---|---|")
    company = read_model(EXAMPLE_MODELS / "company.yaml")
    for label, model, replications in (
        ("Company, 200 replications, each also run without errors", company.with_cases({"base": {}}), 200),
        ("1,000 systems for 168 h, 200 replications", companies(1000, people_share=False), 200),
    ):
        seconds, _ = timed(partial(solve_model, model, Execution(1)))
        print(f"| {label} | {seconds:.2f} | {1000 * seconds / replications:.1f} |")


def one_shop(systems: int) -> Model:
    settings = {"warm_up": 0, "duration": 1680, "types.machine.count": systems, "pools.shop.mechanics": systems // 20}
    return read_model(EXAMPLE_MODELS / "repair-shop.yaml").with_cases({"base": settings})


def time_by_size() -> None:
    forces = {
        "Companies": companies,
        "Companies with one depot": lambda systems: companies(systems, **with_one_depot(systems)),
        "One repair shop": one_shop,
    }
    print("\n| Nanoseconds an event | 100 systems | 1,000 | 10,000 | 10,000 against 100 |\n|---|---|---|---|---|")
    for label, force in forces.items():
        costs = []
        for systems in (100, 1000, 10_000):
            seconds, events = timed(partial(events_of, simulator_of(force(systems)), 40_000 // systems))
            costs.append(1e9 * seconds / events)
        print(f"| {label} | {' | '.join(f'{cost:.0f}' for cost in costs)} | {costs[-1] / costs[0]:.2f} |")


def measure_memory() -> None:
    """The engine cannot allocate, so NumPy's arrays are all the memory that there is to trace."""
    print("\n| 1,000 systems for | Events | Peak memory, MB |\n|---|---|---|")
    for hours in (168, 16_800):
        simulator = simulator_of(companies(1000, duration=hours, damage={"fire": {"rate": 0}}))
        tracemalloc.start()
        events = events_of(simulator, 2)
        print(f"| {hours:,} h | {events:,} | {tracemalloc.get_traced_memory()[1] / 1e6:.2f} |")
        tracemalloc.stop()


def time_compilation() -> None:
    """The same short run with an empty cache, and again with the cache that this leaves."""
    seconds = []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(2):
            start = sum(os.times()[2:4])
            command = [
                sys.executable,
                "-c",
                "from benchmarks.fleet import *; events_of(simulator_of(one_shop(100)), 1)",
            ]
            subprocess.run(command, env=os.environ | {"MANPRINT_CACHE_DIR": cache}, check=True, capture_output=True)
            seconds.append(sum(os.times()[2:4]) - start)
    print(f"\nCompiling the engine takes {seconds[0] - seconds[1]:.0f} CPU seconds.")


if __name__ == "__main__":
    compare_on_the_shop()
    time_whole_runs()
    time_by_size()
    measure_memory()
    time_compilation()
