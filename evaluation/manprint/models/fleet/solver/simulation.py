"""From the statistics of some replications to the outputs that the batch runner tallies."""

from collections.abc import Mapping

import numpy as np

from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.settings import Operation
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver.entities import Entities
from manprint.models.fleet.solver.simulator import Simulator
from manprint.models.replication.tally import Output

Statistics = Mapping[str, np.ndarray]
HUMAN_DELAYS = {
    "delay_ordering_consumables": codes.ORDERING_CONSUMABLES,
    "delay_ordering_parts": codes.ORDERING_PARTS,
    "delay_waiting_for_mechanics": codes.NO_MECHANIC,
    "delay_mechanics_errors": codes.MECHANIC_ERROR,
    "delay_catastrophic_errors": codes.CATASTROPHE,
}
USAGE = ("cost", "weight", "volume")
_OF_STOCKS = ("demands", "filled", "empty", "issued", "received", "left", "to_bench", "to_depot", "scrapped")
_ROUNDING = 1e-9


class FleetSimulation:
    """Outputs whose names hold a dot belong to a detail table; the others are measures of every entity."""

    def __init__(self, plan: Plan, seed: int, asked: frozenset[str] | None = None) -> None:
        model = plan.model
        self.entities, self.gives_details = Entities(plan, asked), asked is None
        self._records = np.array(list(plan.groups.values()))
        self.simulator = Simulator(plan, seed, self._records[self.entities.charted].tolist())
        self._hours, self._levels = model.duration - model.warm_up, np.array(model.levels)
        self._flawless = not model.human_errors
        botches = any(np.any(operation.botch_intercept > -np.inf) for operation in plan.draft.rows[Operation])
        can_err = bool(model.people or model.ordering or botches)
        self._paired = can_err and model.people_share and model.human_errors
        self._has_people = can_err or bool(model.pools)
        self._has_tasks = any("task_success" in role.model_fields_set for role in model.people.values())
        self._usage = _priced(model)

    def __call__(self, replications: np.ndarray, rows: np.ndarray) -> dict[str, Output]:
        statistics = self.simulator.run(replications, rows, flawless=self._flawless).statistics
        outputs = self._measures(statistics)
        if self.gives_details:
            for tables in (self._downtime, self._groups, self._functions, self._providers, self._details):
                outputs |= tables(statistics)
        if self._paired:
            outputs |= self._comparison(statistics, self.simulator.run(replications, rows, flawless=True).statistics)
        return outputs

    def force_availability(self, replications: np.ndarray) -> np.ndarray:
        """In each replication, at the estimates."""
        statistics = self.simulator.run(replications, 0 * replications, flawless=self._flawless).statistics
        operating, missed = (
            statistics["system_stats"]["operating"].sum(axis=1),
            statistics["cause_stats"]["missed"].sum(axis=1),
        )
        return operating / np.maximum(operating + missed, np.finfo(float).tiny)

    def _measures(self, statistics: Statistics) -> dict[str, Output]:
        total, system, causes = self.entities.measured, statistics["system_stats"], _by_cause(statistics)
        operating, operable = total(system["operating"]), total(system["operable"])
        missed, down = total(causes["missed"].sum(axis=2)), total(causes["down"].sum(axis=2))
        outputs = {
            "availability": Output(operating, operating + missed, percentiles=True, highest=1),
            "mission_capable_rate": Output(
                operating + operable, operating + operable + down, percentiles=True, highest=1
            ),
            "mtbf": Output(operating, total(system["failures"]), per_event=True),
            "outages": Output(total(system["outages"]), counts_events=True),
            "down_hours": Output(down),
        }
        if self._has_people:
            for name, cause in HUMAN_DELAYS.items():
                outputs[name] = Output(total(causes["down" if cause == codes.CATASTROPHE else "waited"][:, :, cause]))
        if self._has_tasks:
            succeeding = total(system["operating"] * system["task_success"])
            outputs["task_success"] = Output(succeeding, operating, highest=1)
            outputs["mission_success"] = Output(succeeding, operating + missed, percentiles=True, highest=1)
        return outputs | {name: Output(total(system[name])) for name in self._usage}

    def _comparison(self, statistics: Statistics, flawless: Statistics) -> dict[str, Output]:
        total = self.entities.measured
        missed, missed_anyway = (total(_by_cause(each)["missed"].sum(axis=2)) for each in (statistics, flawless))
        operating = total(flawless["system_stats"]["operating"])
        return {
            "availability_without_errors": Output(operating, operating + missed_anyway, highest=1),
            "people_share": Output(missed - missed_anyway, missed, lowest=-np.inf, highest=1),
        }

    def _downtime(self, statistics: Statistics) -> dict[str, Output]:
        causes, total = _by_cause(statistics), self.entities.detailed
        missed = total(causes["missed"])
        wanted = total(statistics["system_stats"]["operating"]) + missed.sum(axis=2)
        return {"downtime.hours": Output(total(causes["down"])), "downtime.lost": Output(missed, wanted[:, :, None])}

    def _groups(self, statistics: Statistics) -> dict[str, Output]:
        entities = self.entities
        sizes = entities.all.sizes[: entities.groups]
        down = statistics["timeline"]["down"].reshape(len(statistics["timeline"]), len(entities.charted), -1)
        lowest = 1 - statistics["most_down"]["down"][:, self._records] / sizes
        lowest = np.column_stack([lowest, lowest[:, entities.first_type :].min(axis=1)])
        return {
            "timeline.up": Output(1 - down / sizes[entities.charted, None], percentiles=True, highest=1),
            "levels.held": Output(lowest[:, :, None] >= self._levels - _ROUNDING, highest=1, counts_events=True),
        }

    def _functions(self, statistics: Statistics) -> dict[str, Output]:
        entities, stats = self.entities, statistics["function_stats"]
        sizes, hours = entities.functions.sizes, entities.functions(_columns(stats, "yellow", "red"))
        counts = statistics["function_timeline"].reshape(len(stats), len(entities.curves), -1)
        lacking = np.stack([counts["red"], counts["red"] + counts["yellow"]], axis=-1)
        partial = entities.partials(statistics["partial_stats"]["hours"])
        kept, lost_to = entities.functions(stats["first_loss"] == 0), entities.losses(stats["first_loss"])
        return {
            "functions.shares": Output(hours / (self._hours * sizes[:, None]), highest=1),
            "functions.kept": Output(kept, sizes, highest=1, counts_events=True),
            "functions.lost_to": Output(lost_to, entities.losses.sizes, highest=1, counts_events=True),
            "functions.over_time": Output(1 - lacking / entities.curve_sizes[:, None, None], highest=1),
            "functions.partial": Output(partial / (self._hours * entities.partials.sizes), highest=1),
        }

    def _providers(self, statistics: Statistics) -> dict[str, Output]:
        stats, total = statistics["supplier_stats"], self.entities.providers
        jobs, free, whole = total(stats["grants"]), total(stats["held"]), self._hours * self.entities.provider_sizes
        worked, on_duty = whole - free - total(stats["absent"]), whole - total(stats["off_duty"])
        worked, on_duty = (np.where(each > _ROUNDING * whole, each, 0) for each in (worked, on_duty))
        return {
            "providers.means": Output(np.stack([jobs, worked, total(stats["overtime"]), on_duty], axis=-1)),
            "providers.busy": Output(on_duty - free + total(stats["idle_off_duty"]), on_duty, highest=1),
            "providers.wait": Output(total(stats["waited"]), jobs),
        }

    def _details(self, statistics: Statistics) -> dict[str, Output]:
        """Each table's plain means go as one output, with a last axis for its columns."""
        entities, supplier, element = self.entities, statistics["supplier_stats"], statistics["element_stats"]
        lasted = self._hours - np.pad(statistics["system_stats"]["lost_hours"], ((0, 0), (0, 1)))
        elements = entities.elements(_columns(element, "failures", "hits", "down", "used", "cannibalised"))
        stocks = entities.stocks(_columns(supplier, *_OF_STOCKS))
        return {
            "elements.means": Output(elements / entities.elements.sizes[:, None]),
            "elements.down": Output(elements[:, :, 2], entities.element_owners(lasted), highest=1),
            "stocks.means": Output(stocks),
            "stocks.filled": Output(stocks[:, :, 1], stocks[:, :, 0], highest=1, counts_events=True),
        }


def _by_cause(statistics: Statistics) -> np.ndarray:
    return statistics["cause_stats"].reshape(len(statistics["cause_stats"]), -1, codes.CAUSES)


def _columns(stats: np.ndarray, *names: str) -> np.ndarray:
    return np.stack([stats[name] for name in names], axis=-1)


def _priced(model: FleetSettings) -> list[str]:
    stated = {name for supply in model.supplies.values() for name in supply.model_fields_set}
    stocks = [*model.stores.values(), *(given.stock for given in model.types.values())]
    at_depots = [each.repair.depot_cost for stock in stocks for each in stock.values() if each.repair]
    if any(service.cost_per_hour for service in model.services.values()) or any(at_depots):
        stated.add("cost")
    return [name for name in USAGE if name in stated]
