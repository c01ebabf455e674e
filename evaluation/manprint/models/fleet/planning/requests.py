"""Each element's and each stock's request, with a ticket for every way to do every stage."""

from collections.abc import Iterator
from dataclasses import dataclass

from manprint.errors import SettingError
from manprint.models.fleet.description.forms import EVERY
from manprint.models.fleet.description.roles import Authority
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.records import Element, Request, Source, Ticket
from manprint.models.fleet.engine.settings import EVERYWHERE, Operation, Role
from manprint.models.fleet.planning.draft import Draft, Lookup, Path, stream_key
from manprint.models.fleet.planning.force import Force, Member, Unit
from manprint.models.fleet.planning.jobs import CONSUMABLES, PAUSE, RESTOCKING, SPARES, Need, supply_need
from manprint.models.fleet.planning.network import Network, User, shortage
from manprint.models.fleet.planning.pieces import Piece
from manprint.models.fleet.planning.suppliers import Holder
from manprint.models.kind import SolverContext

Choice = tuple[int, int, int]
"""An operation, a source and a set of places."""
People = dict[tuple[Member | Unit, str], int]
"""The first person's element in each role, on each system and directly in each unit."""


@dataclass
class Approval:
    """A link of the chain of authority."""

    roles: list[str]
    users: set[Member]
    operations: dict[str, int]
    """By what is ordered."""


class Requests:
    def __init__(self, draft: Draft, network: Network, people: People) -> None:
        self._draft, self._network, self._people = draft, network, people
        self._chain: list[Approval] = []
        self._lists: dict[tuple[object, ...], int] = {}
        self._restocking: dict[Path, tuple[Need, int]] = {}

    def add_chain(self, force: Force, roles: Lookup[tuple[str, Role]], solver_context: SolverContext | None) -> None:
        """With no `solver_context` the file is only being checked, so an attention model is not run."""
        causes = {SPARES: codes.ORDERING_PARTS, CONSUMABLES: codes.ORDERING_CONSUMABLES}
        for name, given in self._draft.model.ordering.items():
            path = ("ordering", name)
            given = _attended(given, solver_context, path) if solver_context else given
            approval = Approval(
                [roles.find(role, *path, "by")[0] for role in given.by],
                set(force.systems(given.to, *path, "to")),
                {use: self._approval_operation(given, causes[use]) for use in given.uses},
            )
            if approval.roles and not any(self._in_authority(member, approval) for member in approval.users):
                raise SettingError("nobody in these roles is on, or in a unit above, any of the systems", *path, "by")
            self._chain.append(approval)

    def _approval_operation(self, given: Authority, cause: int) -> int:
        draft = self._draft
        operation = Operation(action=codes.APPROVE, cause=cause, time=draft.distribution(given.delay))
        operation.forgotten, operation.wrong = draft.probability(given.forgotten), draft.probability(given.wrong)
        operation.noticed_after, operation.ignores_errors = (
            draft.distribution(given.noticed_after),
            given.attention is not None,
        )
        return draft.add(operation).index

    def _in_authority(self, member: Member, approval: Approval) -> list[int]:
        found: list[int] = []
        places: list[Member | Unit] = [member, *member.unit.upward()]
        for role in approval.roles:
            nearest = (self._people.get((where, role)) for where in places)
            found += [each for each in nearest if each is not None][:1]
        return found

    def _approvals(self, member: Member, use: str) -> Iterator[list[Choice]]:
        for approval in self._chain:
            if use in approval.operations and member in approval.users:
                people = self._in_authority(member, approval)
                if people or not approval.roles:
                    yield [(approval.operations[use], self._list(people), EVERYWHERE)]

    def _list(self, members: list[int], cause: int = codes.NONE) -> int:
        key = (cause, *members)
        if key not in self._lists:
            first, stop = self._draft.link(members)
            self._lists[key] = self._draft.add(Source(first_member=first, stop_member=stop, shortage=cause)).index
        return self._lists[key]

    def add_for_element(self, member: Member, piece: Piece, element: Element) -> Request:
        request = self.start(element.key - 1, piece.lot)
        request.element, request.system, element.request = element.index, member.index, request.index
        stated = piece.job.priority if piece.job else None
        request.priority = self._draft.model.types[member.type].priority if stated is None else stated
        for needs in piece.stages:
            for stage in self._approvals(member, needs[0].use) if self._chain else ():
                self.add_stage(request, stage)
            self.add_stage(request, self.choices(member, needs))
        return request

    def choices(self, user: User, needs: list[Need]) -> list[Choice]:
        first = needs[0]
        if first.use == PAUSE:
            return [(first.operation, codes.NONE, EVERYWHERE)]
        choices = [(need.operation, *option) for need in needs for option in self._network.options(user, need)]
        if not choices:
            name = f"some {user.type}" if isinstance(user, Member) else user
            self._draft.notes[f"No connection brings {first.name} to {name}, so it never gets any."] = None
        return choices or [(first.operation, self._list([], shortage(first)), EVERYWHERE)]

    def add_for_stock(self, holder: Holder) -> None:
        draft, stock = self._draft, holder.stock
        if stock is None:
            return
        if holder.path not in self._restocking:
            levels = draft.reorder_levels(
                stock.reorder_at or {EVERY: stock.level - stock.lot}, *holder.path, "reorder_at"
            )
            self._restocking[holder.path] = supply_need(draft, RESTOCKING, holder.item, stock.lot, holder.path), levels
        need, holder.supplier.first_level = self._restocking[holder.path]
        options = self._network.options(holder.host or holder.owner, need)
        if stock.lead_time:
            options.append((self._network.from_outside(draft.distribution(stock.lead_time)), EVERYWHERE))
        if not options and stock.reorder_at:
            raise SettingError("nothing restocks this; give `lead_time`, or a connection for restocking", *holder.path)
        if options:
            self._network.restocks(holder, options)
            request = self.start(stream_key("stock", holder.name, holder.item), stock.lot)
            request.stock, holder.supplier.request = holder.supplier.index, request.index
            self.add_stage(request, [(need.operation, *option) for option in options])

    def start(self, key: int, lot: float) -> Request:
        first = self._draft.count(Ticket)
        return self._draft.add(Request(first_ticket=first, stop_ticket=first, key=key, lot=lot))

    def add_stage(self, request: Request, choices: list[Choice]) -> None:
        stop = request.stop_ticket = request.stop_ticket + len(choices)
        for operation, source, places in choices:
            self._draft.add(
                Ticket(request=request.index, operation=operation, source=source, places=places, stop_stage=stop)
            )


def _attended(given: Authority, solver_context: SolverContext, path: Path) -> Authority:
    if given.attention is None:
        return given
    from manprint.models.attention.solver.orders import order_handling  # checking a fleet needs no engine

    try:
        handling = order_handling(given.attention, solver_context)
    except SettingError as error:
        raise SettingError(str(error), *path, "attention") from None
    return given.model_copy(
        update={"delay": handling.delay, "forgotten": handling.p_forgotten, "wrong": handling.p_wrong}
    )
