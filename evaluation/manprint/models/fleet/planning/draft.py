"""The tables while they are being written."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np

from manprint.errors import SettingError
from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.description.forms import EVERY, STATE_NAMES
from manprint.models.fleet.engine.codes import NEVER, NONE
from manprint.models.fleet.engine.layout import Row
from manprint.models.fleet.engine.settings import EVERYWHERE, Level, Link
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import Distribution, DistributionTable
from manprint.models.settings.naming import Known
from manprint.names import name_key, unknown_name

Value = TypeVar("Value")
Written = TypeVar("Written", bound=Row)
Path = tuple[str | int, ...]
MOST_BITS = 62
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Lookup(Generic[Value]):
    """Things by any spelling of their names."""

    def __init__(self, what: str, things: Mapping[str, Value]) -> None:
        self._what, self._names = what, list(things)
        self._things = {name_key(name): thing for name, thing in things.items()}

    def get(self, name: str) -> Value | None:
        return self._things.get(name_key(name))

    def find(self, name: str, *path: str | int) -> Value:
        if name_key(name) not in self._things:
            raise SettingError(unknown_name(self._what, name, self._names), *path)
        return self._things[name_key(name)]


class Draft:
    def __init__(self, model: FleetSettings, draws: Draws) -> None:
        self.model, self.draws, self.distributions = model, draws, DistributionTable(draws)
        self.rows: dict[type[Row], list[Any]] = defaultdict(list)
        self.notes: dict[str, None] = {}
        self.places = Known("place", _places(model))
        if len(self.places.names) > MOST_BITS:
            raise SettingError(f"there are more than {MOST_BITS} places", "scenarios")
        self._distribution_indices: dict[int, tuple[Distribution, int]] = {}

    def add(self, row: Written) -> Written:
        table = self.rows[type(row)]
        row.index = len(table)
        table.append(row)
        return row

    def count(self, table: type[Row]) -> int:
        return len(self.rows[table])

    def link(self, indices: Iterable[int]) -> tuple[int, int]:
        """The range of links that lists them."""
        table = self.rows[Link]
        first = len(table)
        table.extend(Link(to=index) for index in indices)
        return first, len(table)

    def distribution(self, distribution: Distribution | None) -> int:
        if distribution is None:
            return NONE
        if id(distribution) not in self._distribution_indices:
            self._distribution_indices[id(distribution)] = distribution, self.distributions.add(distribution)
        return self._distribution_indices[id(distribution)][1]

    def number(self, given: Any) -> Any:
        """A float, or a fitted parameter's value in each row of the draws."""
        return given if isinstance(given, float | int) else self.draws.of(given)

    def probability(self, given: Any) -> Any:
        return given if isinstance(given, float | int) else self.draws.probability(given)

    def place_set(self, names: Iterable[str] | None, *path: str | int) -> int:
        if names is None:
            return EVERYWHERE
        self.places.check(names, *path)
        return sum({1 << self.places[name] for name in names})

    def reorder_levels(self, levels: Mapping[str, float], *path: str | int) -> int:
        """The first of one level for each place. Nothing is ordered at a place that is not named."""
        if not levels:
            return NONE
        self.places.check((name for name in levels if name != EVERY), *path)
        first, by_place = self.count(Level), {name_key(name): level for name, level in levels.items()}
        for place in self.places.names:
            self.add(Level(quantity=by_place.get(name_key(place), levels.get(EVERY, -NEVER))))
        return first


def _places(model: FleetSettings) -> list[str]:
    names = ["field", *(service.moves_to for service in model.services.values() if service.moves_to)]
    names += [each.place for scenario in model.scenarios.values() for run in scenario for each in run.in_turn()]
    return list({name_key(name): name for name in dict.fromkeys(names)}.values())


def state_set(names: Iterable[str]) -> int:
    return sum(1 << bit for bit, state in enumerate(STATE_NAMES) if state in names)


def by_state(names: Iterable[str]) -> dict[str, Any]:
    return {state: float(state in names) for state in STATE_NAMES}


def stream_key(*names: str) -> int:
    """Streams go by name, so that adding to a force leaves the rest of it alone. Two keys may be added."""
    digest = hashlib.blake2b("\0".join(map(name_key, names)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "big") >> 4


@cache
def strata(count: int) -> list[float]:
    """The medians of equal strata, in a fixed order that spreads high and low over the force."""
    ranks = np.argsort(np.argsort(np.arange(count) * _GOLDEN_RATIO % 1))
    return ((ranks + 0.5) / count).tolist()
