"""A solved case, without the cost of building frames."""

import textwrap

from manprint.models.solving import solve_case
from tests.helpers import model_from


class Answers:
    def __init__(self, model, case=0):
        self.solution = solve_case(model, model.cases[case])
        self.notes = "\n".join(self.solution.notes)
        self.results = {(result.entity, result.measure): result for result in self.solution.results}

    def __getitem__(self, key):
        """By entity and measure, or by entity alone for the probability."""
        return self.results[key if isinstance(key, tuple) else (key, "probability")].value

    def rows(self, table, entity=None):
        return [row for row in self.solution.details[f"states_{table}"] if entity in (None, row.get("entity"))]


def answers(source, fitted=None):
    if isinstance(source, str):
        return Answers(model_from(textwrap.dedent(source) + "\nkind: states", fitted))
    return Answers(model_from({"kind": "states"} | source, fitted))
