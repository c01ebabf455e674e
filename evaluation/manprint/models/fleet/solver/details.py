"""The detail tables, from the tallied outputs and from a trace."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.engine import codes
from manprint.models.fleet.planning.force import EVERY_TYPE
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver.causes import CAUSE_NAMES, HUMAN_CAUSES
from manprint.models.fleet.solver.entities import Entities
from manprint.models.replication.tally import Estimate
from manprint.tables import fleet as tables

Estimates = Mapping[str, Estimate]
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


def _ends(estimate: Estimate, *index: int | slice, prefix: str = "") -> dict[str, np.ndarray]:
    return {f"{prefix}ci_low": estimate.ci_low[index].ravel(), f"{prefix}ci_high": estimate.ci_high[index].ravel()}


def _each_with(labels: list[tuple[str, str]], **columns: np.ndarray) -> pd.DataFrame:
    """Every entity with every value of the columns."""
    count = len(next(iter(columns.values())))
    entities = np.array(labels, dtype=object).repeat(count, axis=0)
    tiled = {name: np.tile(values, len(labels)) for name, values in columns.items()}
    return pd.DataFrame({"entity": entities[:, 0], "scope": entities[:, 1], **tiled})


def downtime(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    hours, causes = estimates["downtime.hours"], np.arange(codes.CAUSES)
    names = np.array([CAUSE_NAMES[cause] for cause in causes], dtype=object)
    totals = np.maximum(hours.value.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    frame = _each_with(entities.detailed.labels, cause=names, human=np.isin(causes, list(HUMAN_CAUSES))).assign(
        hours=hours.value.ravel(),
        **_ends(hours),
        share=(hours.value / totals).ravel(),
        unavailability=estimates["downtime.lost"].value.ravel().clip(0, 1),
    )
    return frame[frame["hours"] > 0]


def timeline(entities: Entities, estimates: Estimates, times: np.ndarray) -> pd.DataFrame:
    up, labels = estimates["timeline.up"], [entities.all.labels[group] for group in entities.charted]
    values = {"availability": up.value.ravel(), **_ends(up), "p05": up.p05.ravel(), "p95": up.p95.ravel()}
    return _each_with(labels, time=times).assign(**values)


def levels(entities: Entities, estimates: Estimates, shares: tuple[float, ...]) -> pd.DataFrame:
    held, labels = estimates["levels.held"], [*entities.all.labels[: entities.groups], (EVERY_TYPE, "force")]
    return _each_with(labels, level=np.array(shares)).assign(probability=held.value.ravel(), **_ends(held))


def functions(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    shares = estimates["functions.shares"]
    yellow, red = shares.value.clip(0, 1).T
    frame = pd.DataFrame(entities.functions.labels, columns=["entity", "scope", "function"])
    frame = frame.assign(green=(1 - yellow - red).clip(0, 1), yellow=yellow, red=red, **_ends(shares, slice(None), 1))
    kept = estimates["functions.kept"]
    return frame.assign(kept=kept.value, **_ends(kept, prefix="kept_"))


def function_losses(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    lost = estimates["functions.lost_to"]
    frame = pd.DataFrame(entities.losses.labels, columns=["entity", "function", "cause"])
    frame = frame.assign(probability=lost.value, **_ends(lost))[lost.value > 0]
    each = frame.groupby(["entity", "function"], sort=False)
    frame["share"] = frame["probability"] / each["probability"].transform("sum")
    return frame.iloc[np.lexsort((-frame["probability"], each.ngroup()))]


def function_timeline(entities: Entities, estimates: Estimates, times: np.ndarray) -> pd.DataFrame:
    shares = estimates["functions.over_time"]
    up, green = shares.value[:, :, 0].ravel(), shares.value[:, :, 1].ravel()
    return (
        _each_with(entities.curves, time=times)
        .rename(columns={"scope": "function"})
        .assign(availability=up, **_ends(shares, slice(None), slice(None), 0), green=green)
    )


def partial_levels(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    shares = estimates["functions.partial"]
    frame = pd.DataFrame(entities.partials.labels, columns=["entity", "scope", "function", "level"])
    return frame.assign(share=shares.value.clip(0, 1), **_ends(shares))


def elements(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    means = estimates["elements.means"]
    failures, hits, down, used, cannibalised = means.value.T
    return pd.DataFrame(entities.elements.labels, columns=["entity", "scope", "element", "role"]).assign(
        failures=failures,
        **_ends(means, slice(None), 0),
        combat_hits=hits,
        down_hours=down,
        availability=(1 - estimates["elements.down"].value).clip(0, 1),
        used=used,
        cannibalised=cannibalised,
    )


def stocks(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    demands, filled, empty, issued, received, left, to_bench, to_depot, scrapped = estimates["stocks.means"].value.T
    return pd.DataFrame(entities.stocks.labels, columns=["holder", "item"]).assign(
        demands=demands,
        stock_outs=np.maximum(demands - filled, 0),
        fill_rate=estimates["stocks.filled"].value,
        **_ends(estimates["stocks.filled"]),
        empty_hours=empty,
        issued=issued,
        received=received,
        left=left,
        repaired_here=to_bench,
        to_depot=to_depot,
        scrapped=scrapped,
    )


def providers(entities: Entities, estimates: Estimates) -> pd.DataFrame:
    means, busy, wait = (estimates[f"providers.{name}"] for name in ("means", "busy", "wait"))
    jobs, worked, overtime, on_duty = means.value.T
    sizes = entities.provider_sizes.astype(int)
    return pd.DataFrame({"provider": entities.providers.labels, "size": sizes, "jobs": jobs}).assign(
        utilisation=busy.value.clip(0, 1),
        **_ends(busy, prefix="utilisation_"),
        mean_wait=wait.value,
        **_ends(wait),
        man_hours=worked,
        **_ends(means, slice(None), 1, prefix="man_hours_"),
        overtime_hours=overtime,
        duty_hours=on_duty,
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
