"""An expression's value, worked out plainly."""

from manprint.models.settings.expressions import fold


def holds(expression, truth):
    """`truth` has the value of each name."""

    def value(node, operands):
        if node.operator == "name":
            return truth[node.name]
        true = sum(operands)
        needed = {"and": len(operands), "or": 1, "at least": node.least}.get(node.operator)
        return true % 2 == (node.operator == "xor") if needed is None else true >= needed

    return fold(expression, value)
