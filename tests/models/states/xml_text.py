"""Pieces of Open-PSA files."""


def tag(name, *parts):
    """Numbers among the parts become <float>."""
    inside = "".join(part if isinstance(part, str) else f'<float value="{part}"/>' for part in parts)
    return f"<{name}>{inside}</{name.split()[0]}>"


def event(name, value):
    return tag(f'define-basic-event name="{name}"', value)


def gate(name, formula):
    return tag(f'define-gate name="{name}"', formula)


def parameter(name, value, unit=None):
    return tag(f'define-parameter name="{name}"' + (f' unit="{unit}"' if unit else ""), value)


def document(*definitions, outside=""):
    tree = "\n".join(definitions)
    return f'<opsa-mef>\n<define-fault-tree name="tree">\n{tree}\n</define-fault-tree>{outside}</opsa-mef>'


A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
ABC = event("a", 0.1) + event("b", 0.2) + event("c", 0.3)
P, Q = '<parameter name="p"/>', '<parameter name="q"/>'
TIME = "<system-mission-time/>"
