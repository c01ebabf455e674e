"""The projection on 100 cases of 10,000 replications, beside a plain Python loop over the same periods."""

import math
import random
import time

from manprint.configuration.yaml_files import Document
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.models.loading.files import load_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_STUDIES
from manprint.worksheets.intake import read_study

CASES, REPLICATIONS, PEER_REPLICATIONS = 100, 10_000, 2000


def plain_period(fitted: FittedParameters, rng: random.Random) -> tuple[list[float], float]:
    """Missions and repairs one at a time, as tested and with no parameter draws."""
    successes = []
    for condition in fitted.conditions:
        chance = math.prod(task.estimate for task in fitted.select("p_success", condition))
        chance *= fitted[f"p_materiel/{condition}"].estimate
        successes.append(sum(rng.random() < chance for _ in range(100)) / 100)
    down = 0.0
    for rate, repair in zip(fitted.select("failure_rate"), fitted.select("repair_time"), strict=True):
        clock, end = rng.expovariate(rate.estimate), fitted["total_hours"].estimate
        while clock < end:
            down += rng.lognormvariate(math.log(repair.estimate), 0.3)
            clock += rng.expovariate(rate.estimate)
    return successes, down


def main() -> None:
    fitted = FittedParameters.from_tables(fit(read_study(EXAMPLE_STUDIES / "field-test")))
    start, rng = time.perf_counter(), random.Random(0)
    for _ in range(PEER_REPLICATIONS):
        plain_period(fitted, rng)
    peer = (time.perf_counter() - start) / PEER_REPLICATIONS * CASES * REPLICATIONS
    print("| Population | Seconds | Plain Python, scaled up | Ratio |\n|---|---|---|---|")
    for name, sd in (("One score", 0), ("Normal, SD 20", 20)):
        content = {
            "kind": "projection",
            "replications": REPLICATIONS,
            "population": {"composite": "ST", "sd": sd},
            "cases": {"grid": {"population.mean": [80 + case / 2 for case in range(CASES)]}},
        }
        start = time.perf_counter()
        solve_model(load_model(Document("benchmark", content), "benchmark", fitted))
        seconds = time.perf_counter() - start
        print(f"| {name} | {seconds:.1f} | {peer:.0f} | {peer / seconds:.0f} |")


if __name__ == "__main__":
    main()
