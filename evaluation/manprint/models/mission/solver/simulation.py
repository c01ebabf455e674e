"""The simulation: blocks of missions through the shared batch runner."""

from dataclasses import dataclass, replace

import numpy as np

from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.mission.description.mission import MissionModel
from manprint.models.mission.engine.missions import play_blocks
from manprint.models.mission.engine.quantiles import quantiles
from manprint.models.mission.engine.records import CAUSES, STATE, SUCCESS, Plan, Scratch, Statistics
from manprint.models.mission.planning.system import CURVE_STEPS, OutOfReach, System
from manprint.models.replication.batch import run_batch
from manprint.models.replication.draws import Draws
from manprint.models.replication.limits import check_work
from manprint.models.replication.tally import Estimate, Output
from manprint.tables.mission import MISSION_AVAILABILITY, MISSION_CAUSES

_USUAL_MISSIONS, _FEWEST_MISSIONS = 1_000_000, 200
_USUAL_EVENTS = 4e7
_MOST_EVENTS_PER_MISSION = 2e6
_FEWEST_BLOCKS, _LARGEST_BLOCK, _BLOCKS_PER_CHUNK = 1000, 10_000, 125
_MISSIONS_FOR_PERCENTILES = 5000
_LONGEST_COUNTED = 10
"""In missions: a longer life or repair adds nothing to the count of events."""


@dataclass(frozen=True)
class _Blocks:
    """One replication is a block of missions. A mission's random numbers depend on its own number alone."""

    plans: Plan
    seed: int
    missions: int
    blocks: int
    q_up_to: int

    def __call__(self, blocks: np.ndarray, rows: np.ndarray) -> dict[str, Output]:
        bounds = np.append(blocks, blocks[-1] + 1) * self.missions // self.blocks
        counts, missions = self.played(bounds, rows), np.diff(bounds)
        idle, successes = counts.missions_with[:, 0], counts.outcomes[:, SUCCESS]
        up = missions[:, None] - counts.down_changes.cumsum(axis=1)
        ratios = {
            "se1": (successes, missions),
            "se2": (successes - idle + counts.idle_up_share, missions),
            "se3": (successes - idle, missions - idle),
            "availability": (counts.up_share, missions),
            "curve": (up, missions[:, None]),
            "q": (counts.successes_with[:, 1:], counts.missions_with[:, 1:]),
            "outcomes": (counts.outcomes, missions[:, None]),
        }
        return {name: Output(top, per, highest=1, counts_events=True) for name, (top, per) in ratios.items()}

    def played(self, bounds: np.ndarray, rows: np.ndarray) -> Statistics:
        """The counts for the missions between each bound and the next."""

        def zeros(*shape: int) -> np.ndarray:
            return np.zeros((len(rows), *shape))

        by_tasks = self.q_up_to + 2
        counts = Statistics(
            zeros(len(CAUSES) + 1), zeros(), zeros(), zeros(by_tasks), zeros(by_tasks), zeros(CURVE_STEPS + 1)
        )
        components = self.plans.structure.components.shape[1]
        scratch = Scratch(np.zeros(1, dtype=STATE), np.zeros(components), np.zeros(3, dtype=np.uint64))
        play_blocks(self.plans, self.seed, bounds, rows, scratch, counts)
        return counts


def simulate(mission: MissionModel, system: System, solver_context: SolverContext, method: str) -> Solution:
    """`method` is `simulation` or `as_new`."""
    missions, notes = _missions_to_play(mission, system)
    check_work(mission.kind, 1 + _events(system, 0), missions, solver_context.cases)
    blocks = min(missions, max(_FEWEST_BLOCKS, 2 * system.rows, missions // _LARGEST_BLOCK))
    played = _Blocks(_plans(system, as_new=method == "as_new"), solver_context.seed, missions, blocks, mission.q_up_to)
    found = _estimates(played, solver_context)

    def result(measure: str, output: str, *index: int) -> Result:
        return Result.simulated("system", measure, found[output], *index, method=method)

    effectiveness = [result(name, name) for name in ("se1", "se2", "se3")]
    given_tasks = [result(f"q{k + 1}", "q", k) for k in range(mission.q_up_to)]
    if method == "as_new":
        # Its tasks renew the system, so its up time says nothing about the real one.
        return Solution([*effectiveness, *given_tasks], notes=notes)
    curve, (p05, p95) = found["curve"], _up_share_percentiles(played)
    mean, last = result("availability", "availability"), result("point_availability", "curve", CURVE_STEPS)
    causes = {name: result(f"failed_{name}", "outcomes", cause) for name, cause in CAUSES.items()}
    points = system.curve_rows(method, list(zip(curve.value, curve.ci_low, curve.ci_high, strict=True)))
    details = {MISSION_AVAILABILITY.name: points, MISSION_CAUSES.name: _shared_out(causes)}
    results = [*effectiveness, replace(mean, p05=p05, p95=p95), last, *given_tasks, *causes.values()]
    return Solution(results, details, notes)


def _estimates(played: _Blocks, solver_context: SolverContext) -> dict[str, Estimate]:
    found = run_batch(played, played.blocks, solver_context, chunk=_BLOCKS_PER_CHUNK).estimates
    if not (kept := min(solver_context.kept_replications, played.missions)):
        return found
    # To the batch runner a replication is a block, but to the user it is a mission.
    one_by_one, at_estimates = replace(played, missions=kept, blocks=kept), replace(solver_context, draws=Draws())
    single = run_batch(one_by_one, kept, at_estimates, chunk=_BLOCKS_PER_CHUNK).estimates
    return {name: replace(estimate, singles=single[name].singles) for name, estimate in found.items()}


def _plans(system: System, *, as_new: bool) -> Plan:
    numbers = (system.duration, system.time_limits, system.distribution_records, system.observations)
    return Plan(system.structure, *numbers, *system.profiles.arrays(), as_new)


def _missions_to_play(mission: MissionModel, system: System) -> tuple[int, list[str]]:
    """The number of missions, and a note if it is fewer than usual."""
    if max(_events(system, row) for row in range(system.rows)) > _MOST_EVENTS_PER_MISSION:
        raise OutOfReach("one mission would hold millions of tasks or failures; rates are per hour", "duration")
    if mission.replications:
        return mission.replications, []
    affordable = _USUAL_EVENTS / (1 + _events(system, 0))
    if affordable >= _USUAL_MISSIONS:
        return _USUAL_MISSIONS, []
    missions = max(int(float(f"{affordable:.1g}")), _FEWEST_MISSIONS)
    return missions, [f"Each mission holds many events, so {missions:,} were simulated. Set `replications` for more."]


def _events(system: System, row: int) -> float:
    """A generous count of the steps in one mission. It rests on quantiles, since a long tail inflates a mean."""
    duration, components = system.duration[row], system.structure.components
    times = quantiles(system.distribution_records[row], system.observations, np.linspace(0.01, 0.99, 25))
    usual = np.minimum(times, _LONGEST_COUNTED * duration).mean(axis=1)
    with np.errstate(divide="ignore"):
        failures = (duration / (usual[components["life"]] + usual[components["repair"]])).sum(axis=1).max()
    tasks = np.trapezoid(*system.arrival_rates(row))
    return float(tasks * system.structure.operators.shape[2] + failures * (1 + components.shape[1] / 20))


def _up_share_percentiles(played: _Blocks) -> np.ndarray:
    """Blocks hide how single missions vary, so the first few are played again one by one."""
    missions = int(np.clip(played.missions // 10, 100, _MISSIONS_FOR_PERCENTILES))
    counts = played.played(np.arange(missions + 1), np.zeros(missions, dtype=np.int64))
    return np.quantile(counts.up_share, [0.05, 0.95])


def _shared_out(causes: dict[str, Result]) -> list[dict[str, object]]:
    failed = sum(result.value for result in causes.values()) or np.nan
    return [
        {"cause": cause, "probability": each.value, "ci_low": each.ci_low, "ci_high": each.ci_high}
        | {"share": each.value / failed}
        for cause, each in causes.items()
    ]
