"""Whom results are given for, and how the statistics of single systems add up to them."""

import math
from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.records import Function, Supplier, System
from manprint.models.fleet.engine.settings import Partial
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.planning.suppliers import STOCK
from manprint.models.fleet.solver.causes import CAUSE_NAMES
from manprint.names import find_name

Label = TypeVar("Label", bound=Hashable)
_MOST_SYSTEMS_IN_DETAIL = 500
_MOST_CHARTED = 40
_ROLE_NAMES = {
    codes.PART: "part",
    codes.SERVICE: "preventive service",
    codes.PERSON: "person",
    codes.TANK: "consumable",
    codes.EXTERNAL: "external",
    codes.REFERENCE: "reference",
    codes.THREAT: "combat damage",
}


class Sums(Generic[Label]):
    """Labelled sums of some of the records of a table, in order of first mention."""

    def __init__(self, terms: Iterable[tuple[Label, int]], records: int) -> None:
        lines: dict[Label, int] = {}
        places = np.array([at for label, record in terms for at in (lines.setdefault(label, len(lines)), record)], int)
        self.labels = list(lines)
        self._matrix = sparse.csr_array(
            (np.ones(len(places) // 2), places.reshape(-1, 2).T), shape=(len(lines), records)
        )
        self.sizes = self._matrix.sum(axis=1)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """The first axis is the replication and the second the record."""
        by_record = values.swapaxes(0, 1)
        sums = self._matrix @ by_record.reshape(len(by_record), math.prod(by_record.shape[1:]))
        return sums.reshape(len(sums), *by_record.shape[1:]).swapaxes(0, 1)


class Losses:
    """What each type's functions may first be lost to. The units of a part count together."""

    def __init__(self, plan: Plan) -> None:
        columns: dict[tuple[str, str, str], int] = {}
        firsts, of_codes = {}, [0]
        for name in plan.types:
            for function in plan.logic[name].functions:
                causes = {cause: CAUSE_NAMES[cause] for cause in (codes.DESTROYED, codes.CATASTROPHE, codes.LOGIC)}
                causes |= {codes.CAUSES + piece.offset: piece.family for piece in function.pieces}
                firsts[name, function.name] = len(of_codes) - 1
                of_codes += [
                    columns.setdefault((name, function.name, causes[code]), len(columns)) if code in causes else 0
                    for code in range(max(causes) + 1)
                ]
        self.labels, self._columns = list(columns), np.array(of_codes)
        self.curves = np.array([plan.curves[label[:2]] for label in self.labels])
        self.sizes = np.array([len(plan.force.by_type[name]) for name, _, _ in self.labels])
        self._firsts = np.array(
            [
                firsts[member.type, each.name]
                for member in plan.force.members
                for each in plan.logic[member.type].functions
            ]
        )

    def __call__(self, first_losses: np.ndarray) -> np.ndarray:
        """From the engine's code for each replication and function, the number of systems under each label."""
        replication, function = np.nonzero(first_losses)
        columns = self._columns[self._firsts[function] + first_losses[replication, function].astype(int)]
        shape = len(first_losses), len(self.labels)
        return np.bincount(replication * shape[1] + columns, minlength=shape[0] * shape[1]).reshape(shape)


class Entities:
    """The groups come first, in the plan's order: the force, its units and its types. Then come the systems."""

    def __init__(self, plan: Plan, asked: frozenset[str] | None = None) -> None:
        members, by_type = plan.force.members, plan.force.by_type
        wanted = plan.model.by_system
        self.by_system = len(members) <= _MOST_SYSTEMS_IN_DETAIL if wanted is None else wanted
        groups = [((unit.name, "unit" if unit.parent else "force"), unit.members) for unit in plan.units]
        groups += [((name, "type"), by_type[name]) for name in plan.types]
        in_groups = [(label, member.index) for label, some in groups for member in some]
        self.all = Sums([*in_groups, *(((member.name, "system"), member.index) for member in members)], len(members))
        self.detailed = self.all if self.by_system else Sums(in_groups, len(members))
        names = [name for (name, _), _ in groups]
        is_of_groups = asked is not None and all(find_name(name, names) for name in asked)
        self.measured = self.detailed if is_of_groups else self.all
        """Those that have results. A search need not tally every system."""
        self.groups, self.first_type = len(groups), len(plan.units)
        by_importance = np.lexsort((-self.all.sizes[: self.groups], np.arange(self.groups) < self.first_type))
        self.charted = sorted({0, *by_importance[: _MOST_CHARTED - 1].tolist()})
        self._add_functions_and_elements(plan)
        self.losses, self.curves = Losses(plan), list(plan.curves)
        self.curve_sizes = np.array([len(by_type[name]) for name, _ in self.curves])
        holders, records = plan.suppliers.holders, plan.draft.count(Supplier)
        self.stocks = Sums((((each.owner, each.item), each.supplier.index) for each in holders if each.stock), records)
        workers = [each for each in holders if each.sort != STOCK]
        self.providers = Sums(((each.owner, each.supplier.index) for each in workers), records)
        self.provider_sizes = self.providers(np.array([[each.strength for each in plan.draft.rows[Supplier]]]))[0]

    def _add_functions_and_elements(self, plan: Plan) -> None:
        functions, partials, elements, owners = [], [], [], []
        for scope in ("type", "system") if self.by_system else ("type",):
            for member, system in zip(plan.force.members, plan.draft.rows[System], strict=True):
                entity = member.type if scope == "type" else member.name
                for at, function in enumerate(plan.logic[member.type].functions, system.first_function):
                    functions.append(((entity, scope, function.name), at))
                    levels = enumerate(function.partials, plan.draft.rows[Function][at].first_partial)
                    partials += [((entity, scope, function.name, level), index) for index, level in levels]
                for at, piece in enumerate(plan.blueprints[member.type].pieces, system.first_element):
                    elements.append(((entity, scope, piece.name, _ROLE_NAMES[piece.role]), at))
                    owners.append((elements[-1][0], member.index))
        for holder, name, element in plan.suppliers.mechanics:
            elements.append(((holder.owner, "pool", name, "person"), element.index))
            owners.append((elements[-1][0], len(plan.force.members)))
        self.functions = Sums(functions, plan.draft.rows[System][-1].stop_function)
        self.partials = Sums(partials, plan.draft.count(Partial))
        self.elements = Sums(elements, plan.draft.rows[System][-1].stop_element + len(plan.suppliers.mechanics))
        self.element_owners = Sums(owners, len(plan.force.members) + 1)
        """Over the systems, and one more that stands for the pools and is never lost."""


def entity_rows(plan: Plan, entities: Entities) -> pd.DataFrame:
    members, types = plan.force.members, [None] * len(plan.types)
    parents = [*(unit.parent and unit.parent.name for unit in plan.units), *types]
    return pd.DataFrame(entities.all.labels, columns=["entity", "scope"]).assign(
        parent=[*parents, *(member.unit.name for member in members)],
        type=[*[None] * entities.groups, *(member.type for member in members)],
        systems=entities.all.sizes.astype(int),
    )
