"""How often a trade finds the cheapest mix, and how often the mix that it chooses truly meets its requirements.

`python -m benchmarks.trades search` and `python -m benchmarks.trades truth`.
Its speed is a row of `benchmarks.waiting`.
"""

import argparse
import itertools
import json
from functools import cache

import numpy as np

from manprint.analyses import choose_mixes
from manprint.analyses.readings import Effort
from manprint.study.population import Population
from tests.analyses.landscapes import SHAPES, landscape, searched
from tests.analyses.studies import evidence_of
from tests.synthetic import FAILURES, SERVICES, SETTINGS, TASKS, TRUTH, worksheets

CUT_SCORES, FAILURES_REMOVED, REPAIR_FACTORS = (80, 90, 100, 110, 120), (0, 0.3, 0.6, 0.9), (1, 0.5)
REDESIGNED = "Load keys"


def search(trades: int) -> None:
    print("| Levers of 5 options | The measure | Cheapest found | Cost over it, at most | Mixes tried: median, most |")
    print("|---|---|---|---|---|")
    for levers, shape in itertools.product((4, 6), SHAPES):
        over, tried = [], []
        for seed in range(trades):
            rng = np.random.default_rng([levers, seed])
            values, costs = landscape(rng, shape, levers, 5)
            threshold = np.quantile(values, rng.uniform(0.3, 0.99))
            found, runs = searched([values], costs, [threshold])
            over.append(found.cost[found.winner] / found.cost[values >= threshold].min() - 1)
            tried.append(runs[Effort.SCREEN])
        cells = f"{over.count(0)} of {trades} | {max(over):.0%} | {np.median(tried):.0f}, {max(tried)}"
        print(f"| {levers} ({5**levers:,} mixes) | {shape} | {cells} |", flush=True)


@cache
def recruits_means(cut_score: float) -> tuple[dict[str, float], float, float, float]:
    """Each task's chance of success, the chance that maintenance works, and the hours of repairs and of services."""
    scores, total = Population(composite="ST", cut_score=cut_score).typical_scores(), SETTINGS.availability.total_hours
    repairs = [(count, logit, sum(filter(None, steps))) for count, _, logit, steps in FAILURES.values()]
    services = [(total / period, logit, minutes) for period, logit, minutes in SERVICES.values()]
    tasks = {task: np.mean([TRUTH.p_success(task, "day", score) for score in scores]) for task in TASKS}
    works = [np.mean([TRUTH.chance(-logit, score) for score in scores]) for _, logit, _ in repairs + services]
    hours = (
        sum(count * TRUTH.hours(minutes, scores).mean() for count, _, minutes in each) for each in (repairs, services)
    )
    return tasks, np.average(works, weights=[count for count, _, _ in repairs + services]), *hours


def true_results(aptitude: float, redesign: float, repairs: float) -> np.ndarray:
    """E with perfect materiel, and A_M."""
    tasks, works, repairing, servicing = recruits_means(aptitude)
    e = np.prod([chance + (1 - chance) * redesign * (task == REDESIGNED) for task, chance in tasks.items()])
    hours = SETTINGS.availability
    standby = hours.total_hours - hours.operating_hours - hours.aldt_hours - repairing * repairs - servicing
    return np.array([e, (hours.operating_hours + works * standby) / hours.total_hours])


def chosen_truly_meets(seed: int) -> np.ndarray | None:
    """By requirement. Both thresholds lie just above what one cheap mix truly gives, to tempt a wrong choice."""
    rng, sheets = np.random.default_rng([seed, 1]), worksheets(seed)
    thresholds = true_results(rng.choice(CUT_SCORES[:3]), rng.choice(FAILURES_REMOVED[:2]), 1) + 1e-4
    own = {name: sheets[name] for name in ("corrective_maintenance", "preventive_maintenance", "maintenance_rates")}
    own["operator_trials"] = sheets["operator_trials"].query("condition == 'day'").drop(columns="time")
    own["personnel"] = sheets["personnel"][["participant", "ST"]]

    def priced(values: tuple[float, ...]) -> dict[float, float]:
        return dict(zip(values, np.sort(rng.uniform(0, 100, len(values))).tolist(), strict=True))

    levers = {
        "aptitude": {"cut_score": "ST", "options": priced(CUT_SCORES)},
        "redesign": {"setting": f"failures_removed.{REDESIGNED}", "options": priced(FAILURES_REMOVED)},
        "repairs": {"repair": "all", "options": priced(REPAIR_FACTORS)},
    }
    requirements = [
        {"name": name, "measure": name, "at_least": at} for name, at in zip(("e", "a_m"), thresholds, strict=True)
    ]
    settings = {"materiel": {"day": 1}, "availability": SETTINGS.availability, "seed": seed}
    evidence = evidence_of(own, requirements=requirements, analyses={"trades": {"levers": levers}}, **settings)
    answer = choose_mixes(evidence)["trades"].iloc[0]
    return true_results(**json.loads(answer["choice"])) >= thresholds if answer["status"] == "found" else None


def truth(tests: int) -> None:
    chosen = np.array([each for each in map(chosen_truly_meets, range(tests)) if each is not None])
    print("| Tests | A mix was chosen | It truly meets E | A_M | Both |\n|---|---|---|---|---|")
    shares = " | ".join(f"{share:.1%}" for share in (*chosen.mean(axis=0), chosen.all(axis=1).mean()))
    print(f"| {tests} | {len(chosen)} | {shares} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["search", "truth"])
    parser.add_argument("--count", type=int, help="made-up trades in each row (20), or simulated tests (200)")
    options = parser.parse_args()
    if options.part == "search":
        search(options.count or 20)
    else:
        truth(options.count or 200)


if __name__ == "__main__":
    main()
