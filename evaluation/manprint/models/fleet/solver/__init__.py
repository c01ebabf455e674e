"""Checking and solving one case of a fleet."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
from pydantic import ValidationInfo, model_validator
from scipy import special

from manprint.errors import SettingError
from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.engine.loop import MOST_EVENTS
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver import details
from manprint.models.fleet.solver.entities import entity_rows
from manprint.models.fleet.solver.simulation import FleetSimulation
from manprint.models.fleet.solver.simulator import Stalled
from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.replication.batch import Batch, run_batch
from manprint.models.replication.draws import Draws
from manprint.models.replication.tally import Estimate
from manprint.models.settings.numbers import Binding
from manprint.tables import fleet as tables

_REPLICATIONS, _MOST_FOR_PRECISION, _PILOT = 200, 100_000, 30
_WORDS_PER_CHUNK = 1_000_000
_MOST_TRACED = 200_000


class FleetModel(FleetSettings):
    """A force of systems, with their people and their logistics. Times are in hours."""

    @model_validator(mode="after")
    def _can_be_planned(self, info: ValidationInfo) -> "FleetModel":
        Plan(self, Draws(info.context.fitted if isinstance(info.context, Binding) else None))
        return self


def solve(model: FleetModel, solver_context: SolverContext) -> Solution:
    plan = Plan(model, solver_context.draws, solver_context)
    simulation, notes = FleetSimulation(plan, solver_context.seed), list(plan.draft.notes)
    try:
        batch = _run(model, simulation, solver_context)
        found = _details(plan, simulation, batch) | _trace(plan, simulation, notes)
    except Stalled as stall:
        raise _refusal(plan, stall) from None
    if model.precision:
        reached = _half_width(batch.estimates, batch.replications, solver_context)
        verdict = "reached" if not reached > model.precision else f"missed, at {reached:.2g},"
        notes.append(f"The precision of {model.precision:g} was {verdict} after {batch.replications:,} replications.")
    return Solution(list(_results(simulation, batch)), found, notes)


def _run(model: FleetModel, simulation: FleetSimulation, solver_context: SolverContext) -> Batch:
    words = simulation.simulator.words_per_replication
    largest_chunk = max(_WORDS_PER_CHUNK // words, 1)
    if model.precision is None:
        replications = model.replications or _REPLICATIONS
        # Enough chunks for many cores where replications are heavy, and few where tallying is most of the cost.
        chunks = 16 if words * model.duration * replications > 1e10 else 2 if words * replications < 1e6 else 8
        return run_batch(simulation, replications, solver_context, chunk=min(-(-replications // chunks), largest_chunk))
    precision, most = model.precision, model.replications or _MOST_FOR_PRECISION
    chunk = min(_chunk_for_precision(simulation, precision, most), largest_chunk)
    done = itertools.count(chunk, chunk)

    def precise_enough(estimates: dict[str, Estimate]) -> bool:
        count = next(done)
        return count >= _PILOT and not _half_width(estimates, count, solver_context) > precision

    return run_batch(simulation, most, solver_context, chunk=chunk, precise_enough=precise_enough)


def _chunk_for_precision(simulation: FleetSimulation, precision: float, most: int) -> int:
    """About a twentieth of what a pilot says will be needed, since each look at the precision costs a full tally."""
    spread = simulation.force_availability(np.arange(min(_PILOT, most))).std()
    return max(int(min(2 * spread / precision, most**0.5) ** 2 / 20), _PILOT)


def _half_width(estimates: dict[str, Estimate], replications: int, solver_context: SolverContext) -> float:
    error = estimates["availability"].standard_error[0]
    return float(special.stdtrit(replications - 1, (1 + solver_context.confidence) / 2) * error)


def _results(simulation: FleetSimulation, batch: Batch) -> Iterator[Result]:
    measures = {
        name: np.column_stack([each.value, each.ci_low, each.ci_high, each.p05, each.p95]).tolist()
        for name, each in batch.estimates.items()
        if "." not in name
    }
    for at, (entity, _) in enumerate(simulation.entities.all.labels):
        for name, numbers in measures.items():
            yield Result(entity, name, "simulation", *numbers[at])
        if at == 0:
            yield Result(entity, "replications", "simulation", batch.replications)


def _details(plan: Plan, simulation: FleetSimulation, batch: Batch) -> dict[str, pd.DataFrame]:
    model, entities, estimates = plan.model, simulation.entities, batch.estimates
    return {
        tables.FLEET_ENTITIES.name: entity_rows(plan, entities),
        tables.FLEET_DOWNTIME.name: details.downtime(entities, estimates),
        tables.FLEET_TIMELINE.name: details.timeline(entities, estimates, simulation.simulator.times),
        tables.FLEET_LEVELS.name: details.levels(entities, estimates, model.levels),
        tables.FLEET_FUNCTIONS.name: details.functions(entities, estimates),
        tables.FLEET_ELEMENTS.name: details.elements(entities, estimates),
        tables.FLEET_STOCKS.name: details.stocks(entities, estimates),
        tables.FLEET_PROVIDERS.name: details.providers(entities, estimates, model.duration - model.warm_up),
    }


def _trace(plan: Plan, simulation: FleetSimulation, notes: list[str]) -> dict[str, pd.DataFrame]:
    model = plan.model
    if model.trace is None:
        return {}
    one = np.array([model.trace])
    entries = simulation.simulator.run(one, 0 * one, flawless=not model.human_errors, trace=_MOST_TRACED).trace
    if len(entries) == _MOST_TRACED:
        notes.append(f"The trace stops after {_MOST_TRACED:,} events, at hour {entries['time'][-1]:.6g}.")
    return {tables.FLEET_TRACE.name: details.trace(plan, entries)}


def _refusal(plan: Plan, stall: Stalled) -> SettingError:
    problem = (
        f"at hour {stall.time:.6g} events repeat with next to no time between them, so that one replication would "
        f"take more than {MOST_EVENTS:.0e}; look for a life, interval, delay or segment of next to no length"
    )
    if stall.element < 0:
        return SettingError(problem, "scenarios" if plan.model.scenarios else "duration")
    paths = [piece.path for member in plan.force.members for piece in plan.blueprints[member.type].pieces]
    paths += [holder.path for holder, _, _ in plan.suppliers.mechanics]
    return SettingError(f"{': '.join(details.element_names(plan)[stall.element])}: {problem}", *paths[stall.element])
