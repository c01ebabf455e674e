"""The run's own messages, which are written for a terminal, as they should read on a page."""

import re
from itertools import groupby

from manprint.report.wording import series

_NAME = r"""(?<!\w)(?:'[^'\n]+'|"[^"\n]+")(?!\w)"""
_MARKED = re.compile(rf"“[^”]*”|`(?P<setting>[^`\n]+)`|(?P<names>{_NAME}(?:, {_NAME})*)(?P<more> and \d+ more)?")
_QUANTITIES = {
    "p_success": "success at",
    "task_time": "the time of",
    "repair_time": "the repair time of",
    "preventive_time": "the time of",
    "failure_rate": "the failure rate of",
    "p_m": "P_m of",
}
_BY_CONDITION = ("p_success", "task_time")
_WHOLE_SYSTEM = {"p_m": "P_m", "p_soldier": "P_soldier"}


def typeset(message: str) -> str:
    """With the page's quotation marks, and fitted parameters in words. What is already in such marks is left alone."""
    return _MARKED.sub(_replacement, message)


def _replacement(found: re.Match[str]) -> str:
    if found["setting"]:
        return f"“{found['setting']}”"
    if not found["names"]:
        return found[0]
    names = [_described(name[1:-1]) for name in re.findall(_NAME, found["names"])]
    phrases = []
    for quantity, alike in groupby(names, key=lambda each: each[0]):
        first, *rest = (name for _, name in alike)
        phrases += [f"{quantity} {first}".lstrip(), *rest]
    return ", ".join(phrases) + found["more"] if found["more"] else series(phrases, len(phrases))


def _described(name: str) -> tuple[str, str]:
    """The quantity, if the name is that of a fitted parameter, and what it belongs to."""
    quantity, *parts = name.split("/")
    if quantity not in _QUANTITIES or len(parts) != 2:
        return "", _WHOLE_SYSTEM.get(name, f"“{name}”")
    owner = f"“{parts[1]}” ({parts[0]})" if quantity in _BY_CONDITION else f"“{'/'.join(parts)}”"
    return _QUANTITIES[quantity], owner
