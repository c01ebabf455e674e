"""How often the 90% interval of a mean score holds the truth. Run as `python -m benchmarks.survey_coverage`."""

import numpy as np
from scipy import stats

from manprint.measures.ratings import typical_score
from tests.surveys.test_scoring import SCALES, near_the_top

ATTITUDES = (("sus", 3.5, 0.6), ("sus", 4.6, 0.5), ("sus", 5, 0.6), ("sus", 5.3, 0.7), ("umux_lite", 6.4, 0.8))


def main() -> None:
    rng = np.random.default_rng(2)
    populations = [(name, near_the_top(rng, name, *shape)) for name, *shape in ATTITUDES]
    populations += [("sus", (40 * rng.beta(*shape, (4000, 8))).round() * 2.5) for shape in ((9, 1), (4, 0.5))]
    print("| Scale | True mean | SD | Covered | Interval too high | Plain t covered | Plain t too high |")
    print("|---|---|---|---|---|---|---|")
    for name, tests in populations:
        truth, intervals = tests.mean(), [typical_score(scores, SCALES[name]).interval(0.9) for scores in tests]
        half = stats.t.ppf(0.95, 7) * stats.sem(tests, axis=1)
        ours = np.array([(each.low, each.high) for each in intervals]).T
        shares = [
            f"{((low <= truth) & (truth <= high)).mean():.1%} | {(low > truth).mean():.1%}"
            for low, high in (ours, (tests.mean(axis=1) - half, tests.mean(axis=1) + half))
        ]
        print(f"| {SCALES[name].title} | {truth:.0f} | {tests.std():.0f} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main()
