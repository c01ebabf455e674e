"""Whose is the gap between a result and 1."""

from typing import NamedTuple

from manprint.report.results import Row

RULE_FOR_E = (
    "For E, a mission that only one side would fail is put down to that side, and one that both would fail is shared "
    "equally: the soldiers' part is (1 − P_soldier) × (1 + P_materiel) / 2."
)
RULE_FOR_A_M = (
    "For A_M, standby time lost to faulty maintenance (ST_i) is the soldiers', time under maintenance (TCM + TPM) the "
    "materiel's, and waiting (TALDT) neither's."
)
NOT_BLAME = (
    "The split shows where the loss arises, not who is to blame: a poor design causes soldiers' errors, and a slow "
    "maintainer lengthens a repair."
)


class Shortfall(NamedTuple):
    """The parts add up to 1."""

    achieved: float
    soldiers: float
    materiel: float
    waiting: float = 0.0


def of_effectiveness(row: Row) -> Shortfall:
    soldiers, materiel = row.p_soldier, row.p_materiel
    return Shortfall(row.e, (1 - soldiers) * (1 + materiel) / 2, (1 - materiel) * (1 + soldiers) / 2)


def of_availability(row: Row) -> Shortfall:
    return Shortfall(row.a_m, row.st_i / row.tt, (row.tcm + row.tpm) / row.tt, row.taldt / row.tt)


def in_whole_parts(shortfall: Shortfall) -> tuple[int, list[int]]:
    """A whole of 100, or more where the loss would vanish in 100, and its parts rounded so that they add up."""
    lost = 1 - shortfall.achieved
    whole = next((whole for whole in (100, 1000, 10_000) if min(lost, 1 - lost) * whole >= 1.5), 100)
    losses = [part * whole for part in shortfall[1:]]
    achieved, parts = round(shortfall.achieved * whole), [int(loss) for loss in losses]
    by_remainder = sorted(range(len(parts)), key=lambda at: parts[at] - losses[at])
    for at in by_remainder[: whole - achieved - sum(parts)]:
        parts[at] += 1
    return whole, [achieved, *parts]
