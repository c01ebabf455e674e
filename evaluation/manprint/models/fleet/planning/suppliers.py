"""Everybody who holds stock or does work."""

from dataclasses import dataclass

from manprint.models.fleet.description.logistics import Pool, Stock
from manprint.models.fleet.description.shifts import WEEK
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.records import Element, Person, Supplier, System
from manprint.models.fleet.engine.settings import ElementKind, Role, Shift
from manprint.models.fleet.planning.draft import Draft, Lookup, Path, strata, stream_key
from manprint.models.fleet.planning.force import Force, Member
from manprint.models.fleet.planning.jobs import all_services
from manprint.models.settings.naming import Known
from manprint.names import name_key

STOCK, POOL, PROVIDER = "stock", "pool", "provider"


@dataclass(eq=False)
class Holder:
    sort: str
    supplier: Supplier
    host: Member | None
    owner: str
    """The type, store or pool."""
    path: Path
    item: str = ""
    stock: Stock | None = None

    @property
    def name(self) -> str:
        return self.host.name if self.host else self.owner


class Suppliers:
    """`stocks` and `workers` go by the key of the item or service."""

    def __init__(self, draft: Draft, force: Force, roles: Lookup[tuple[str, Role]]) -> None:
        self._draft, self._force, self._roles = draft, force, roles
        self.holders: list[Holder] = []
        self.stocks: dict[str, list[Holder]] = {}
        self.workers: dict[str, list[Holder]] = {}
        self.skills: set[str] = set()
        self.mechanics: list[tuple[Holder, str, Element]] = []
        self.unlimited = draft.add(Supplier(on_hand=codes.NEVER))
        self._services, model = Known("service", all_services(draft)), draft.model
        for name, stock in model.stores.items():
            self._add_stocks(None, name, stock, ("stores", name))
        for name, given in model.types.items():
            self._services.check(given.provides, "types", name, "provides")
        self.provided = {name_key(service) for given in model.types.values() for service in given.provides}
        for member in force.members:
            given = model.types[member.type]
            self._add_stocks(member, member.type, given.stock, ("types", member.type, "stock"))
            if given.provides:
                self._offer(self._add(PROVIDER, 1, member, member.type, ("types", member.type)), given.provides)
        for name, pool in model.pools.items():
            self._add_pool(name, pool)

    def _add(self, sort: str, on_hand: float, host: Member | None, owner: str, path: Path) -> Holder:
        supplier = self._draft.add(Supplier(on_hand=on_hand, strength=on_hand))
        if host:
            system = self._draft.rows[System][host.index]
            supplier.host, supplier.next_hosted, system.first_supplier = (
                host.index,
                system.first_supplier,
                supplier.index,
            )
        self.holders.append(Holder(sort, supplier, host, owner, path))
        return self.holders[-1]

    def _add_stocks(self, host: Member | None, owner: str, stocks: dict[str, Stock], path: Path) -> None:
        for item, stock in stocks.items():
            holder = self._add(
                STOCK, stock.level if stock.initial is None else stock.initial, host, owner, (*path, item)
            )
            holder.item, holder.stock, holder.supplier.target = item, stock, stock.level
            self.stocks.setdefault(name_key(item), []).append(holder)

    def _offer(self, holder: Holder, services: tuple[str, ...]) -> None:
        for key in set(map(name_key, services)):
            self.workers.setdefault(key, []).append(holder)

    def _add_pool(self, name: str, pool: Pool) -> None:
        path = ("pools", name)
        self._services.check(pool.skills or (), *path, "skills")
        unprovided = tuple(each for each in self._services.names if name_key(each) not in self.provided)
        skills = unprovided if pool.skills is None else pool.skills
        self.skills.update(map(name_key, skills))
        hosts = self._force.systems(pool.carried_by, *path, "carried_by") if pool.carried_by else [None]
        levels = iter(strata(len(hosts) * pool.mechanics))
        role = self._roles.find(pool.person, *path, "person")[1] if pool.person else self._faultless_role()
        kind = self._draft.add(ElementKind())
        shift = self._add_shift(pool)
        for host in hosts:
            holder = self._add(POOL, pool.mechanics, host, name, path)
            holder.supplier.shift = shift
            self._offer(holder, skills)
            if role:
                for number in range(1, pool.mechanics + 1):
                    self._add_mechanic(holder, f"{pool.person or 'mechanic'} {number}", role, kind, next(levels))

    def _add_shift(self, pool: Pool) -> int:
        if (given := pool.shift) is None:
            return codes.NONE
        days, overtime = sum({1 << WEEK.index(day) for day in given.days}), self._draft.number(given.overtime)
        return self._draft.add(Shift(start=given.start, hours=given.hours, overtime=overtime, days=days)).index

    def _faultless_role(self) -> Role | None:
        """Mechanics who never err are told apart only if their aptitude matters."""
        return self._draft.add(Role()) if self._draft.model.maintainers else None

    def _add_mechanic(self, holder: Holder, label: str, role: Role, kind: ElementKind, level: float) -> None:
        draft, pool = self._draft, holder.supplier
        key = stream_key(holder.owner, holder.name, label)
        element = draft.add(Element(role=codes.PERSON, kind=kind.index, system=codes.NONE, key=key))
        person = draft.add(Person(element=element.index, role=role.index, quantile=level, pool=pool.index))
        if pool.staffed:
            draft.rows[Person][pool.last_free].next_mechanic = person.index
        else:
            pool.staffed, pool.first_free = True, person.index
        element.detail = pool.last_free = person.index
        self.mechanics.append((holder, label, element))
