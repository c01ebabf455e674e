"""The machine-repair queue, as a fleet and as a formula."""

import numpy as np


def shop(count=10, mtbf=50, repair=8, mechanics=1, **settings):
    engine = {"mtbf": mtbf, "repair": {"distribution": "exponential", "mean": repair}}
    return {
        "kind": "fleet",
        "duration": 1100,
        "warm_up": 100,
        "replications": 80,
        "types": {"truck": {"count": count, "parts": {"engine": engine}}},
        "pools": {"shop": {"mechanics": mechanics}},
    } | settings


def availability(count=10, mtbf=50, repair=8, mechanics=1):
    down = np.arange(count + 1)
    steps = (count - down[:-1]) * repair / mtbf / np.minimum(down[1:], mechanics)
    logs = np.append(0, np.cumsum(np.log(steps)))
    return 1 - np.average(down, weights=np.exp(logs - logs.max())) / count
