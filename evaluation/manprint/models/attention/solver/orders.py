"""How an attention model handles a fleet's orders."""

from dataclasses import dataclass

import numpy as np

from manprint.errors import SettingError
from manprint.models.attention.description.orders import AttendedOrders
from manprint.models.attention.engine import records
from manprint.models.attention.planning import Planner
from manprint.models.attention.solver.simulation import AttentionSimulation
from manprint.models.kind import SolverContext
from manprint.models.settings.distributions import Distribution

_DELAY_POINTS = 200
_MOST_PERIODS = 20_000


@dataclass(frozen=True)
class OrderHandling:
    delay: Distribution
    """Of the orders that are passed on, in hours."""
    p_wrong: float
    """Of the orders that are passed on."""
    p_forgotten: float
    """Of all orders: those forgotten, and those still unfinished when the attention model stops."""


def order_handling(orders: AttendedOrders, solver_context: SolverContext) -> OrderHandling:
    """Runs the attention model at its estimates. A SettingError names no setting of the fleet's file."""
    model = orders.description
    requests = model.requests()
    kind = requests[orders.request] if orders.request else 0
    try:
        plan = Planner(model, solver_context.draws).plan
        simulation = AttentionSimulation(plan, len(requests.names), solver_context.seed)
        statistics = simulation.run(np.arange(min(model.replications, _MOST_PERIODS)))
    except SettingError as error:
        raise SettingError(f"in {orders.model}, {'.'.join(map(str, error.path))}: {error}") from None
    fates, delays = statistics.fates[:, kind].sum(axis=0), statistics.delays["hours"][statistics.delays["kind"] == kind]
    if not len(delays):
        raise SettingError(f"{orders.model} never completes the request {requests.names[kind]!r}, so it has no delay")
    solver_context.draws.note(
        f"Orders follow the delays and errors of the attention model {orders.model}, which is not validated against "
        "field data. Its own uncertainty is not in the intervals."
    )
    # The means of equal slices keep both the shape and the mean.
    totals = np.cumsum([0, *np.sort(delays)]) / len(delays)
    edges = np.interp(np.linspace(0, len(delays), _DELAY_POINTS + 1), np.arange(len(totals)), totals)
    points = (np.maximum(np.diff(edges), 0) * _DELAY_POINTS).tolist()
    done = fates[records.DONE].sum()
    return OrderHandling(
        Distribution(distribution="empirical", values=tuple(points)),
        float(fates[records.WRONG] / done),
        float(1 - done / fates.sum()),
    )
