"""How often a cut score that leaves E exactly at its threshold is found to meet it.

Run as `python -m benchmarks.cut_scores`.
"""

import argparse

import numpy as np
import pandas as pd

from manprint.analyses import search_settings
from manprint.study.population import Population
from tests.analyses.studies import evidence_of
from tests.synthetic import TASKS, TRUTH, worksheets

SOLDIERS = 12
CUT_SCORES = (85, 110)


def true_e(cut_score: float) -> float:
    """With perfect materiel."""
    scores = Population(composite="ST", cut_score=cut_score).typical_scores()
    return np.prod([np.mean([TRUTH.p_success(task, "day", score) for score in scores]) for task in TASKS])


def points(seed: int) -> pd.DataFrame:
    """The estimate and interval at each of the cut scores."""
    sheets = worksheets(seed, operators=SOLDIERS, maintainers=2)
    own = {
        "operator_trials": sheets["operator_trials"].query("condition == 'day'").drop(columns="time"),
        "personnel": sheets["personnel"][["participant", "ST"]],
    }
    # No interval reaches a threshold of 1, so the search tries the two ends and nothing more.
    search = {"requirement": "R", "cut_score": "ST", "between": CUT_SCORES, "step": CUT_SCORES[1] - CUT_SCORES[0]}
    requirement = {"name": "R", "measure": "e", "at_least": 1}
    evidence = evidence_of(own, materiel={"day": 1}, requirements=[requirement], analyses={"searches": search})
    return search_settings(evidence)["search_points"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=300, help="simulated tests")
    found = pd.concat(points(seed) for seed in range(parser.parse_args().tests))
    print("| Cut score | True E | Mean estimate | Interval wholly above | Wholly below |")
    print("|---|---|---|---|---|")
    for cut_score, rows in found.groupby("setting"):
        truth = true_e(cut_score)
        above, below = (rows["ci_low"] >= truth).mean(), (rows["ci_high"] < truth).mean()
        print(f"| {cut_score:g} | {truth:.3f} | {rows['estimate'].mean():.3f} | {above:.1%} | {below:.1%} |")


if __name__ == "__main__":
    main()
