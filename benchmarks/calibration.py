"""How often nominal 90% intervals hold the truth, on tests as they are really run.

    python -m benchmarks.calibration                                   every row
    python -m benchmarks.calibration --only crews retries --tests 200  some rows; a name may have a * in it
    python -m benchmarks.calibration --only poor-soldiers --set soldiers=20 poor_by=2 --seed 7

A wrong `met` is an interval wholly on the good side of the truth, which is nominally 5% of them. `Noted` is the share
with an `interval_note`. `Width / spread` is the median width over that of the middle 90% of the estimates.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from fnmatch import fnmatch
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.situations import CONDITION, Maintenance, Operators, RedundantPair, Timings
from manprint.configuration.yaml_files import Document
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.maintenance_tables import availability_by_condition, availability_estimates
from manprint.measures.observations import Observations
from manprint.measures.operator_tables import effectiveness_estimates
from manprint.measures.operators import effectiveness_by_condition
from manprint.measures.stage import measure_estimates
from manprint.study.record import Study
from manprint.vocabulary import WHOLE_TEST

CONFIDENCE, CUT_SCORE = 0.90, 105
_LARGE = 1000
"""A test this many times the size stands for the truth, where a model has no closed form."""


class Figure(NamedTuple):
    value: float
    low: float
    high: float
    noted: bool


@dataclass(frozen=True)
class Row:
    title: str
    situation: Any
    figure: Callable[[Any, np.random.Generator], Figure]
    truth: Callable[[Any], float]
    higher_is_better: bool = True
    tests: int = 500


def measured(name: str) -> Callable[[Any, np.random.Generator], Figure]:
    """What `measure` would print, without the cost of building its other figures and tables."""

    def figure(situation: Any, rng: np.random.Generator) -> Figure:
        observations = Observations.of(situation.study(rng))
        if isinstance(situation, Operators):
            estimates = effectiveness_estimates(observations, effectiveness_by_condition(observations)[CONDITION])
        elif isinstance(situation, Maintenance):
            estimates = availability_estimates(availability_by_condition(observations)[WHOLE_TEST])
        else:
            estimates = measure_estimates(observations)[CONDITION, "task 0"]
        interval = estimates[name].interval(CONFIDENCE)
        return Figure(estimates[name].value, interval.low, interval.high, interval.note is not None)

    return figure


def failure_rate(situation: Maintenance, rng: np.random.Generator) -> Figure:
    row = fit(situation.study(rng))["fitted_parameters"].set_index("name").loc["failure_rate"]
    return Figure(row.estimate, row.ci_low, row.ci_high, pd.notna(row.interval_note))


def solved(content: dict[str, Any], name: str, rng: np.random.Generator, fitted: Any = None) -> Figure:
    """The model's first result of this name. `fitted` is a study, or the tables fitted to one."""
    from manprint.models.loading.files import load_model  # the rows of measures need no compiled code
    from manprint.models.replication.execution import Execution
    from manprint.models.solving import solve_case

    tables = fit(fitted) if isinstance(fitted, Study) else fitted
    document = Document("model", content | {"seed": int(rng.integers(2**31))})
    model = load_model(document, "model", tables and FittedParameters.from_tables(tables))
    result = next(each for each in solve_case(model, model.cases[0], Execution(1)).results if each.measure == name)
    return Figure(result.value, result.ci_low, result.ci_high, result.interval_note is not None)


def series_model(tasks: list[str]) -> dict[str, Any]:
    """A fault tree that fails with any of these tasks."""
    events = {task: {"fitted": f"p_success/{CONDITION}/{task}", "complement": True} for task in tasks}
    return {"kind": "states", "events": events, "gates": {"top": " or ".join(tasks)}, "goals": ["top"]}


def series_tree(title: str, situation: Operators, tasks: slice = slice(None)) -> Row:
    def figure(own: Operators, rng: np.random.Generator) -> Figure:
        return solved(series_model(own.tasks[tasks]), "probability", rng, own.study(rng))

    return Row(title, situation, figure, lambda own: 1 - own.p_success()[tasks].prod(), False, 300)


def projected(title: str, situation: Any, name: str, truth: Callable[[Any], float]) -> Row:
    return Row(
        title, situation, lambda own, rng: solved({"kind": "projection"}, name, rng, own.study(rng)), truth, tests=300
    )


def best_composite(situation: Operators, rng: np.random.Generator) -> Figure:
    tables = fit(situation.study(rng))
    lines = tables["regressions"].query("response == 'p_soldier' and model == 'linear'")
    operators = {"composite": lines.loc[lines["r"].idxmax(), "predictor"], "cut_score": CUT_SCORE}
    return solved({"kind": "projection", "operators": operators}, "e", rng, tables)


FLEET = {
    "kind": "fleet",
    "duration": 720,
    "warm_up": 120,
    "replications": 400,
    "by_system": False,
    "types": {"radio": {"count": 10, "from_study": True}},
    "pools": {"shop": {"mechanics": 2}},
}


def fleet_from_study(situation: Maintenance, rng: np.random.Generator) -> Figure:
    return solved(FLEET, "availability", rng, situation.study(rng))


def true_fleet(situation: Maintenance) -> float:
    sizes = {
        name: getattr(situation, name) * _LARGE
        for name in ("failures", "total_hours", "operating_hours", "maintainers")
    }
    rng = np.random.default_rng(0)
    return solved(FLEET | {"replications": 20_000}, "availability", rng, replace(situation, **sizes).study(rng)).value


def _e(title: str, **settings: Any) -> Row:
    return Row(f"E, {title}", Operators(**settings), measured("e"), Operators.e)


def _time(title: str, **settings: Any) -> Row:
    figure = measured("mean_time_s")
    return Row(f"Mean time, {title}", Timings(**settings), figure, Timings.mean, False)


def _percentile(name: str, share: float) -> Row:
    figure = measured(f"{name}_time_s")
    return Row(f"Time's {name}, a fifth stopped", Timings(), figure, lambda own: own.percentile(share), False)


def _a_o(title: str, situation: Maintenance) -> Row:
    return Row(f"A_o, {title}", situation, measured("a_o"), Maintenance.a_o)


def _a_m(title: str, situation: Maintenance) -> Row:
    return Row(f"A_M, {title}", situation, measured("a_m"), Maintenance.a_m)


RELIABLE = Operators(success=tuple(np.linspace(0.96, 0.995, 10).tolist()), soldier_sd=1.5)
NEARLY_PERFECT = replace(RELIABLE, trials=3)
LONG_DELAYS, SHORT_DELAYS = Maintenance(), Maintenance(failures=40, delay_hours=6)
INSERTED = replace(SHORT_DELAYS, inserted_repairs=4)
COUNTED = Operators(materiel=(0.9, 0.95))
ROWS = {
    "base": _e("the base case"),
    "long-delays": _a_o("ten delays averaging 48 h", LONG_DELAYS),
    "long-delays-total": _a_o("the same with only their total", replace(LONG_DELAYS, recorded=False)),
    "short-delays": _a_o("forty delays averaging 6 h", SHORT_DELAYS),
    "short-delays-total": _a_o("the same with only their total", replace(SHORT_DELAYS, recorded=False)),
    "long-delays-a-m": _a_m("ten delays averaging 48 h", LONG_DELAYS),
    "stopped": _time("a fifth stopped, the limit typed"),
    "stopped-blank": _time("a fifth stopped, the time blank", limit_typed=False),
    "stopped-median": _percentile("median", 0.5),
    "stopped-p90": _percentile("p90", 0.9),
    "retries": _e("up to three attempts", attempts=3),
    "crews": _e("five crews of two", crew_size=2),
    "materiel": _e("two materiel functions from 20 trials", materiel=COUNTED.materiel),
    "materiel-30": _e("the same with 30 soldiers", materiel=COUNTED.materiel, soldiers=30),
    "poor-soldiers": _e("a tenth of soldiers 3 logits worse", poor_share=0.1),
    "reliable-tasks": _e("ten tasks at .96 to .995, soldier SD 1.5", success=RELIABLE.success, soldier_sd=1.5),
    "learning": _e("at the plateau, five trials set aside", first_trial_deficit=1.5, practice_trials=5),
    "few-repairs": _a_m("two to five repairs", Maintenance(3.5, 2, 5, delay_hours=0)),
    "few-failures": Row(
        "Failure rate, two expected",
        Maintenance(2, 0, inserted_repairs=1),
        failure_rate,
        Maintenance.failure_rate,
        False,
    ),
    "one-trial": _e("one trial each", trials=1),
    "unbalanced": _e("1 to 30 trials each", unbalanced=True),
    "two-of-six": _e("each soldier doing two tasks of six", success=(0.95, 0.9, 0.85, 0.92, 0.95, 0.9), tasks_each=2),
    "inserted-faults": _a_m("inserted faults", INSERTED),
    "unrecorded-stopped": _time("stopped, with no `timed_out`", recorded=False),
    "unrecorded-blank": _time("left blank, with no `timed_out`", limit_typed=False, recorded=False),
    "unrecorded-retries": _e("retries with no `attempt`", attempts=3, recorded=False),
    "unrecorded-crews": _e("crews with no `crew`", crew_size=2, recorded=False),
    "model-tree": series_tree("A tree of ten reliable tasks in series, 3 trials each", NEARLY_PERFECT),
    "model-tree-three": series_tree("The same with three of the ten", NEARLY_PERFECT, slice(3)),
    "model-tree-base": series_tree("A tree of the base case's tasks in series", Operators()),
    "model-e": projected("Projected E, the base case", Operators(), "e", Operators.e),
    "model-e-poor": projected("Projected E, a tenth of soldiers poor", Operators(poor_share=0.1), "e", Operators.e),
    "model-e-materiel": projected("Projected E, materiel from 20 trials", COUNTED, "e", Operators.e),
    "model-a-o": projected("Projected A_o, ten delays averaging 48 h", LONG_DELAYS, "a_o", Maintenance.a_o),
    "model-a-m": projected("Projected A_M, inserted faults", INSERTED, "a_m", Maintenance.a_m),
    "model-cut-score": Row(
        "Projected E above a cut score on the best of six composites",
        Operators(aptitude_sd=0.5, soldier_sd=0.4),
        best_composite,
        lambda own: own.e_above(CUT_SCORE),
        tests=200,
    ),
    "model-fleet": Row("A fleet `from_study`, inserted faults", INSERTED, fleet_from_study, true_fleet, tests=200),
    "model-fleet-real": Row("The same from forty real failures", SHORT_DELAYS, fleet_from_study, true_fleet, tests=200),
    "model-rare-outage": Row(
        "A redundant pair's rare outages, 200 replications",
        RedundantPair(),
        lambda own, rng: solved(own.model(), "availability", rng),
        RedundantPair.availability,
        tests=200,
    ),
}


class Calibration(NamedTuple):
    """Shares are of all the tests, so one that gives no interval does not cover."""

    covers: float
    wrong_met: float
    no_interval: float
    noted: float
    width: float
    width_over_spread: float


@cache
def _truth(row: Row) -> float:
    return row.truth(row.situation)


def calibrate(name: str, tests: int | None = None, seed: int = 0, **changes: Any) -> Calibration:
    """One row, with these changes to its situation."""
    row = replace(ROWS[name], situation=replace(ROWS[name].situation, **changes))
    figures = [row.figure(row.situation, np.random.default_rng([seed, test])) for test in range(tests or row.tests)]
    (value, low, high, noted), truth = np.array(figures, dtype=float).T, _truth(row)
    width, spread = np.nanmedian(high - low), np.ptp(np.nanquantile(value, [0.05, 0.95]))
    flatters = low > truth if row.higher_is_better else high < truth
    shares = (np.mean(each) for each in ((low <= truth) & (truth <= high), flatters, np.isnan(low), noted))
    return Calibration(*shares, width, width / spread if spread else np.nan)


def _change(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    try:
        read = json.loads(value)
    except ValueError:
        read = value
    return name, tuple(read) if isinstance(read, list) else read


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", default=["*"], metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--tests", type=int, help="simulated tests per row; the default is 200 to 500")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--set", nargs="+", type=_change, default=[], metavar="NAME=VALUE", help="see situations.py")
    options = parser.parse_args()
    names = [name for name in ROWS if any(fnmatch(name, pattern) for pattern in options.only)]
    known = {name: {field.name for field in fields(ROWS[name].situation)} for name in names}
    if unmatched := [pattern for pattern in options.only if not any(fnmatch(name, pattern) for name in names)]:
        parser.error(f"there is no row {unmatched[0]!r}")
    if unused := [setting for setting, _ in options.set if not any(setting in each for each in known.values())]:
        parser.error(f"none of these rows has the parameter {unused[0]!r}")
    print("| Row | Situation | Covers | Wrong `met` | No interval | Noted | Median width | Width / spread |")
    print("|---|---|---|---|---|---|---|---|")
    for name in names:
        changes = {setting: value for setting, value in options.set if setting in known[name]}
        found = calibrate(name, options.tests, options.seed, **changes)
        shares = " | ".join(f"{share:.1%}" for share in (found.covers, found.wrong_met, found.no_interval, found.noted))
        print(
            f"| `{name}` | {ROWS[name].title} | {shares} | {found.width:.3g} | {found.width_over_spread:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
