"""Solving one case of a fleet."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from manprint.errors import SettingError
from manprint.models.fleet.description.expansion import Tested
from manprint.models.fleet.engine.loop import MOST_EVENTS
from manprint.models.fleet.planning.events import expected_events
from manprint.models.fleet.planning.model import PILOT, FleetModel, replications_of
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver import details
from manprint.models.fleet.solver.entities import entity_rows
from manprint.models.fleet.solver.simulation import FleetSimulation
from manprint.models.fleet.solver.simulator import Stalled
from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.replication.batch import Batch, run_batch
from manprint.models.replication.tally import Estimate
from manprint.tables import fleet as tables

_WORDS_PER_CHUNK, _EVENTS_PER_CHUNK = 1_000_000, 2_000_000
_MOST_TRACED = 200_000


def solve(model: FleetModel, solver_context: SolverContext) -> Solution:
    for wanted in filter(None, (each.from_study for each in model.types.values())):
        Tested(solver_context.draws.fitted, wanted.model_dump(mode="json")).join(solver_context.draws)
    plan = Plan(model, solver_context.draws, solver_context)
    replications = replications_of(plan, solver_context.cases)
    simulation, notes = FleetSimulation(plan, solver_context.seed, solver_context.entities), list(plan.draft.notes)
    try:
        batch = _run(plan, simulation, replications, solver_context)
        found = _details(plan, simulation, batch) | _trace(plan, simulation, notes) if simulation.gives_details else {}
    except Stalled as stall:
        raise _refusal(plan, stall) from None
    if model.precision:
        notes.append(_precision_note(model.precision, batch))
    measures = {name: each for name, each in batch.estimates.items() if "." not in name}
    unmeasured = len(simulation.entities.all.labels) - len(simulation.entities.measured.labels)
    return Solution(list(_results(simulation, measures, batch)), found, notes, unmeasured * len(measures))


def _run(plan: Plan, simulation: FleetSimulation, replications: int, solver_context: SolverContext) -> Batch:
    model, words = plan.model, simulation.simulator.words_per_replication
    largest_chunk = max(_WORDS_PER_CHUNK // words, 1)
    if model.precision is None:
        # Enough chunks for many cores where replications are heavy, and few where tallying is most of the cost.
        fewest = 2 if words * replications < 1e6 else 8
        chunks = int(np.clip(expected_events(plan) * replications / _EVENTS_PER_CHUNK, fewest, 16))
        return run_batch(simulation, replications, solver_context, chunk=min(-(-replications // chunks), largest_chunk))
    precision = model.precision
    chunk = min(_chunk_for_precision(simulation, precision, replications), largest_chunk)

    def precise_enough(batch: Batch) -> bool:
        return batch.replications >= PILOT and _is_precise(batch.estimates["availability"], precision)

    return run_batch(simulation, replications, solver_context, chunk=chunk, precise_enough=precise_enough)


def _chunk_for_precision(simulation: FleetSimulation, precision: float, most: int) -> int:
    """About a twentieth of what a pilot says will be needed, since each look at the precision costs a full tally."""
    spread = simulation.force_availability(np.arange(min(PILOT, most))).std() or np.inf
    return max(int(min(2 * spread / precision, most**0.5) ** 2 / 20), PILOT)


def _is_precise(availability: Estimate, precision: float) -> bool:
    return bool(availability.events[0] > 0 and not availability.margin[0] > precision)


def _precision_note(precision: float, batch: Batch) -> str:
    availability = batch.estimates["availability"]
    cause = f"at {availability.margin[0]:.2g}" if availability.events[0] else "since availability never varied"
    outcome = "reached" if _is_precise(availability, precision) else f"missed, {cause},"
    return f"The precision of {precision:g} was {outcome} after {batch.replications:,} replications."


def _results(simulation: FleetSimulation, measures: dict[str, Estimate], batch: Batch) -> Iterator[Result]:
    for at, (entity, _) in enumerate(simulation.entities.measured.labels):
        for name, estimate in measures.items():
            yield Result.simulated(entity, name, estimate, at)
        if at == 0:
            yield Result(entity, "replications", "simulation", batch.replications)


def _details(plan: Plan, simulation: FleetSimulation, batch: Batch) -> dict[str, pd.DataFrame]:
    entities, times = simulation.entities, simulation.simulator.times
    found = details.detail_tables(plan.model, entities, batch.estimates, times)
    return {tables.FLEET_ENTITIES.name: entity_rows(plan, entities), **found}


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
