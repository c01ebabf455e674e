"""The detail tables, from the tallied outputs and from a trace."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.engine import codes
from manprint.models.fleet.planning.force import EVERY_TYPE
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver.causes import CAUSE_NAMES, HUMAN_CAUSES
from manprint.models.fleet.solver.entities import Entities
from manprint.models.replication.tally import Estimate, ratio
from manprint.tables import fleet as tables

Estimates = Mapping[str, Estimate]
Columns = dict[str, np.ndarray]
_ALL = slice(None)
_EVENT_NAMES = {
    **CAUSE_NAMES,
    **dict(zip(codes.TURNED, ("green", "yellow", "red"), strict=True)),
    codes.WENT_DOWN: "down",
    codes.CAME_UP: "up",
    codes.FELL_DUE: "due",
    codes.DELIVERED: "delivered",
    codes.RESTOCKED: "restocked",
    codes.SEGMENT: "segment",
    codes.CONDITION: "condition",
    codes.SYSTEM_LOST: "lost",
    codes.FOUND: "found",
    codes.TOOK_OVER: "took over",
    codes.CANNIBALISED: "cannibalised",
}


def detail_tables(
    model: FleetSettings, entities: Entities, estimates: Estimates, times: np.ndarray
) -> dict[str, pd.DataFrame]:
    return {
        tables.FLEET_DOWNTIME.name: downtime(entities, estimates),
        tables.FLEET_TIMELINE.name: timeline(entities, estimates, times),
        tables.FLEET_LEVELS.name: levels(entities, estimates, model.levels),
        tables.FLEET_FUNCTIONS.name: functions(entities, estimates),
        tables.FLEET_FUNCTION_LOSSES.name: function_losses(entities, estimates),
        tables.FLEET_FUNCTION_TIMELINE.name: function_timeline(entities, estimates, times),
        tables.FLEET_PARTIAL_LEVELS.name: partial_levels(entities, estimates),
        tables.FLEET_ELEMENTS.name: elements(entities, estimates),
        tables.FLEET_STOCKS.name: stocks(entities, estimates),
        tables.FLEET_PROVIDERS.name: providers(entities, estimates),
    }


def _ends(estimate: Estimate, *index: int | slice, prefix: str = "") -> Columns:
    return {f"{prefix}ci_low": estimate.ci_low[index].ravel(), f"{prefix}ci_high": estimate.ci_high[index].ravel()}


def _labelled(labels: Sequence[tuple[str, ...]], *names: str, each: int = 1) -> Columns:
    """The labels as columns, with `each` rows for every one."""
    table = np.array(labels, dtype=object).reshape(len(labels), len(names)).repeat(each, axis=0)
    return dict(zip(names, table.T, strict=True))


def _each_with(labels: Sequence[tuple[str, str]], second: str = "scope", **columns: np.ndarray) -> Columns:
    """Every entity with every value of the columns."""
    count = len(next(iter(columns.values())))
    tiled = {name: np.tile(values, len(labels)) for name, values in columns.items()}
    return _labelled(labels, "entity", second, each=count) | tiled


def _frame(*parts: Columns, rows: np.ndarray | slice = _ALL, **columns: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({name: values[rows] for part in (*parts, columns) for name, values in part.items()})


def downtime(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    hours, causes = estimates["downtime.hours"], np.arange(codes.CAUSES)
    names = np.array([CAUSE_NAMES[cause] for cause in causes], dtype=object)
    return _frame(
        _each_with(entities.detailed.labels, cause=names, human=np.isin(causes, list(HUMAN_CAUSES))),
        _ends(hours),
        hours=hours.value.ravel(),
        share=ratio(hours.value, hours.value.sum(axis=1, keepdims=True)).ravel(),
        unavailability=estimates["downtime.lost"].value.ravel().clip(0, 1),
        rows=hours.value.ravel() > 0,
    )


def timeline(entities: Entities, estimates: Estimates, times: np.ndarray) -> pd.DataFrame:
    up, labels = estimates["timeline.up"], [entities.all.labels[group] for group in entities.charted]
    values = {"availability": up.value.ravel(), "p05": up.p05.ravel(), "p95": up.p95.ravel()}
    return _frame(_each_with(labels, time=times), values, _ends(up))


def levels(entities: Entities, estimates: Estimates, shares: tuple[float, ...]) -> pd.DataFrame:
    held, labels = estimates["levels.held"], [*entities.all.labels[: entities.groups], (EVERY_TYPE, "force")]
    return _frame(_each_with(labels, level=np.array(shares)), _ends(held), probability=held.value.ravel())


def functions(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    shares, kept = estimates["functions.shares"], estimates["functions.kept"]
    yellow, red = shares.value.clip(0, 1).T
    return _frame(
        _labelled(entities.functions.labels, "entity", "scope", "function"),
        _ends(shares, _ALL, 1),
        _ends(kept, prefix="kept_"),
        green=(1 - yellow - red).clip(0, 1),
        yellow=yellow,
        red=red,
        kept=kept.value,
    )


def function_losses(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    lost, curves = estimates["functions.lost_to"], entities.losses.curves
    order = np.lexsort((-lost.value, curves))
    return _frame(
        _labelled(entities.losses.labels, "entity", "function", "cause"),
        _ends(lost),
        probability=lost.value,
        share=ratio(lost.value, np.bincount(curves, lost.value)[curves]),
        rows=order[lost.value[order] > 0],
    )


def function_timeline(entities: Entities, estimates: Estimates, times: np.ndarray) -> pd.DataFrame:
    shares = estimates["functions.over_time"]
    up, green = shares.value.reshape(-1, 2).T
    ends = _ends(shares, _ALL, _ALL, 0)
    return _frame(_each_with(entities.curves, "function", time=times), ends, availability=up, green=green)


def partial_levels(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    shares = estimates["functions.partial"]
    labels = _labelled(entities.partials.labels, "entity", "scope", "function", "level")
    return _frame(labels, _ends(shares), share=shares.value.clip(0, 1))


def elements(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    means = estimates["elements.means"]
    return _frame(
        _labelled(entities.elements.labels, "entity", "scope", "element", "role"),
        dict(zip(("failures", "combat_hits", "down_hours", "used", "cannibalised"), means.value.T, strict=True)),
        _ends(means, _ALL, 0),
        availability=(1 - estimates["elements.down"].value).clip(0, 1),
    )


def stocks(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    demands, filled, *rest = estimates["stocks.means"].value.T
    names = ("empty_hours", "issued", "received", "left", "repaired_here", "to_depot", "scrapped")
    return _frame(
        _labelled(entities.stocks.labels, "holder", "item"),
        dict(zip(names, rest, strict=True)),
        _ends(estimates["stocks.filled"]),
        demands=demands,
        stock_outs=np.maximum(demands - filled, 0),
        fill_rate=estimates["stocks.filled"].value,
    )


def providers(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    means, busy, wait = (estimates[f"providers.{name}"] for name in ("means", "busy", "wait"))
    return _frame(
        dict(zip(("jobs", "man_hours", "overtime_hours", "duty_hours"), means.value.T, strict=True)),
        _ends(means, _ALL, 1, prefix="man_hours_"),
        _ends(busy, prefix="utilisation_"),
        _ends(wait),
        provider=np.array(entities.providers.labels, dtype=object),
        size=entities.provider_sizes.astype(int),
        utilisation=busy.value.clip(0, 1),
        mean_wait=wait.value,
    )


def element_names(plan: Plan) -> list[tuple[str, str]]:
    """Each element's system or pool, and its own name."""
    pieces = [
        (member.name, piece.name) for member in plan.force.members for piece in plan.blueprints[member.type].pieces
    ]
    return pieces + [(holder.owner, name) for holder, name, _ in plan.suppliers.mechanics]


def trace(plan: Plan, entries: np.ndarray) -> pd.DataFrame:
    members, of_elements = plan.force.members, element_names(plan)
    of_functions = [function.name for member in members for function in plan.logic[member.type].functions]
    stocks = {holder.supplier.index: (holder.name, holder.item) for holder in plan.suppliers.holders}
    names_by_event: dict[int, Mapping[int, str] | list[str]] = {
        **dict.fromkeys(codes.TURNED, of_functions),
        codes.CONDITION: list(plan.model.conditions),
        codes.SYSTEM_LOST: CAUSE_NAMES,
    }

    def named(event: int, system: int, subject: int) -> tuple[str, str | None]:
        if event == codes.SEGMENT:
            return members[system].name, None
        if event in names_by_event:
            return members[system].name, names_by_event[event][subject]
        return stocks[subject] if event == codes.RESTOCKED else of_elements[subject]

    rows = [named(*each) for each in entries[["event", "system", "subject"]].tolist()]
    counted = np.isin(entries["event"], [codes.DELIVERED, codes.RESTOCKED, codes.SEGMENT])
    return pd.DataFrame(rows, columns=["system", "element"]).assign(
        replication=plan.model.trace,
        step=np.arange(len(entries)),
        time=entries["time"],
        event=[_EVENT_NAMES[event] for event in entries["event"]],
        quantity=np.where(counted, entries["quantity"], np.nan),
    )
