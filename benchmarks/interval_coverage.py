"""How often the nominal 90% intervals of E and A_M hold the truth. Run as `python -m benchmarks.interval_coverage`."""

import argparse
from functools import partial
from multiprocessing import Pool

from manprint.measures.intervals import Interval
from manprint.measures.maintenance_tables import availability_by_condition
from manprint.measures.observations import Observations
from manprint.measures.operators import effectiveness_by_condition
from tests.synthetic import TRUTH, Truth, study_of, worksheets

CONFIDENCE = 0.90


def intervals(seed: int, truth: Truth, soldiers: int) -> tuple[Interval, Interval]:
    observations = Observations.of(study_of(worksheets((seed, soldiers), truth, soldiers, soldiers)))
    return (
        effectiveness_by_condition(observations)["day"].e_interval(CONFIDENCE),
        availability_by_condition(observations)["all"].a_m_interval(CONFIDENCE),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=1000, help="simulated tests per row")
    tests = parser.parse_args().tests
    print("| Soldiers | E covered | E's interval too high | A_M covered | A_M's interval too high |")
    print("|---|---|---|---|---|")
    for soldiers in (8, 10, 30):
        with Pool() as pool:
            found = zip(*pool.map(partial(intervals, truth=TRUTH, soldiers=soldiers), range(tests)), strict=True)
        cells = []
        for true, each in zip((TRUTH.e("day"), TRUTH.a_m()), found, strict=True):
            cells.append(sum(interval.low <= true <= interval.high for interval in each) / tests)
            cells.append(sum(interval.low > true for interval in each) / tests)
        print(f"| {soldiers} | {' | '.join(f'{cell:.1%}' for cell in cells)} |", flush=True)


if __name__ == "__main__":
    main()
