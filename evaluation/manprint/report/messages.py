"""The run's own messages, which are written for a terminal, with a page's quotation marks."""

import re

from manprint.report.wording import series

_NAME = r"""(?<!\w)(?:'[^'\n]+'|"[^"\n]+")(?!\w)"""
_MARKED = re.compile(rf"“[^”]*”|`(?P<setting>[^`\n]+)`|(?P<names>{_NAME}(?:, {_NAME})*)(?P<more> and )?")


def typeset(message: str) -> str:
    """What is already in such marks is left alone."""
    return _MARKED.sub(_replacement, message)


def _replacement(found: re.Match[str]) -> str:
    if found["setting"]:
        return f"“{found['setting']}”"
    if not found["names"]:
        return found[0]
    names = [f"“{name[1:-1]}”" for name in re.findall(_NAME, found["names"])]
    return ", ".join(names) + found["more"] if found["more"] else series(names, len(names))
