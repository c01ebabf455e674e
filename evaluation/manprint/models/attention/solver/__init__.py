"""Solves an attention model: the batch, its results and its tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from manprint.models.attention.description.attention import AttentionModel
from manprint.models.attention.engine import records
from manprint.models.attention.engine.periods import CONFUSED
from manprint.models.attention.planning import Planner
from manprint.models.attention.solver.simulation import AttentionSimulation
from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.replication.batch import run_batch
from manprint.models.replication.limits import check_work
from manprint.models.replication.tally import Estimate
from manprint.tables.attention import ATTENTION_CONTEXTS, ATTENTION_REQUESTS, ATTENTION_TIMELINE

_CHUNK = 500
_MOST_TIMELINE_ROWS = 5000
_PERIODS_FOR_PERCENTILES = 1000
_MEASURES = ("request_delay", "error_rate", *records.FATES, "requests")
_NOT_VALIDATED = (
    "The attention model's rates of forgetting, error under load and confusion are assumed, and it has not been "
    "validated against field data. Use it to compare cases, not to predict a rate."
)


def solve(model: AttentionModel, solver_context: SolverContext) -> Solution:
    planner, requests = Planner(model, solver_context.draws), model.requests().names
    check_work(model.kind, planner.expected_events, model.replications, solver_context.cases)
    simulation = AttentionSimulation(planner.plan, len(requests), solver_context.seed)
    estimates = run_batch(simulation, model.replications, solver_context, chunk=_CHUNK).estimates
    results = [Result.simulated(model.person, "busy", estimates["busy"], 0)]
    for at, entity in enumerate([model.person, *requests]):
        results += [Result.simulated(entity, name, estimates[name], at) for name in _MEASURES]
    contexts = [context.name for context in model.contexts]
    by_context = {name: estimates[name].value for name in records.CONTEXT_TALLY.names or ()}
    details = {
        ATTENTION_REQUESTS.name: _requests(model, simulation, estimates),
        ATTENTION_CONTEXTS.name: pd.DataFrame({"context": contexts} | by_context),
        ATTENTION_TIMELINE.name: _timeline(simulation, contexts, planner.errors),
    }
    return Solution(results, details, [_NOT_VALIDATED])


def _requests(
    model: AttentionModel, simulation: AttentionSimulation, estimates: Mapping[str, Estimate]
) -> pd.DataFrame:
    delays = pd.DataFrame(simulation.run(np.arange(min(model.replications, _PERIODS_FOR_PERCENTILES))).delays)
    by_kind, settings = delays.groupby("kind")["hours"], simulation.plan.settings[0, 0]
    columns = {name: estimates[name].value[1:] for name in ("requests", *records.FATES)}
    return pd.DataFrame({"request": model.requests().names, **columns}).assign(
        workload=settings["workload"],
        fatigue=settings["fatigue"],
        delay=estimates["request_delay"].value[1:],
        delay_median=by_kind.median(),
        delay_p90=by_kind.quantile(0.9),
    )


def _timeline(simulation: AttentionSimulation, contexts: list[str], errors: list[str]) -> pd.DataFrame:
    actions = pd.DataFrame(simulation.run(np.arange(1)).actions[:_MOST_TIMELINE_ROWS])
    return pd.DataFrame(
        {
            "context": actions["context"].map(dict(enumerate(contexts))),
            "start_hour": actions["start"],
            "end_hour": actions["end"],
            "load": actions["load"],
            "confused": actions["confused"].astype(bool),
            "error": actions["error"].map(dict(enumerate(errors)) | {CONFUSED: "confusion"}),
        }
    )
