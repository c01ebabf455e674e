"""The causes of down hours, in words."""

from manprint.models.fleet.engine import codes

_OTHER_CAUSES = {
    codes.REPAIR: "repair",
    codes.PREVENTIVE: "preventive maintenance",
    codes.OTHER_SERVICE: "other service",
    codes.ADMINISTRATION: "administrative delay",
    codes.DEFERRED: "waiting for a place or state",
    codes.NO_PROVIDER: "waiting for a provider",
    codes.TRAVEL: "help on the way",
    codes.NO_SPARE: "waiting for a spare",
    codes.SPARE_ON_WAY: "spare on the way",
    codes.NO_CONSUMABLE: "waiting for a consumable",
    codes.CONSUMABLE_ON_WAY: "consumable on the way",
    codes.NOT_REPAIRABLE: "not repairable",
    codes.UNDETECTED: "hidden failure",
    codes.DESTROYED: "destroyed",
    codes.EXTERNAL_ELEMENT: "external element",
    codes.OTHER_SYSTEM: "other systems",
    codes.LOGIC: "function not met",
}
HUMAN_CAUSES = {
    codes.ORDERING_CONSUMABLES: "ordering consumables",
    codes.ORDERING_PARTS: "ordering parts",
    codes.NO_MECHANIC: "waiting for mechanics",
    codes.MECHANIC_ERROR: "mechanics' errors",
    codes.CATASTROPHE: "catastrophic error",
    codes.FAILED_REPAIR: "unnoticed failed repair",
    codes.CREW_ERROR: "crew error",
    codes.CASUALTY: "casualty",
}
CAUSE_NAMES = _OTHER_CAUSES | HUMAN_CAUSES
