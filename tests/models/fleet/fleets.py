"""Small fleets, and ways to read their results."""

import textwrap

import numpy as np
import pytest
from scipy import special

from manprint.configuration.yaml_files import parse_yaml
from tests.helpers import one_row, solved

STANDARD_ERRORS = 4
_Z90 = special.ndtri(0.95)
FAULTLESS = "error_rate: 0, catastrophic: 0, fatigue: 1"


def content_of(text, **settings):
    return {"kind": "fleet", "replications": 2} | parse_yaml(textwrap.dedent(text), "model.yaml").content | settings


class Fleet:
    """A solved fleet. It runs twice unless told otherwise, which is enough where nothing is random."""

    def __init__(self, text, fitted=None, **settings):
        self.tables = solved(content_of(text, **settings), fitted, threads=1)

    def result(self, measure="availability", entity="force", **where):
        return one_row(self.tables["model_results"], measure=measure, entity=entity, **where)

    def value(self, measure="availability", entity="force", **where):
        return self.result(measure, entity, **where).value

    def row(self, table, **where):
        return one_row(self.tables[f"fleet_{table}"], **where)

    def element(self, name, scope="type", **where):
        return self.row("elements", element=name, scope=scope, **where)

    def causes(self, entity="force"):
        frame = self.tables.get("fleet_downtime")
        return {} if frame is None else dict(frame[frame.entity == entity][["cause", "hours"]].to_numpy())

    def times(self, event, **where):
        frame = self.tables["fleet_trace"]
        for column, value in (where | {"event": event}).items():
            frame = frame[frame[column] == value]
        return list(frame.time)

    @property
    def notes(self):
        return " ".join(self.tables["model_notes"].message)


def standard_error(row, column="value"):
    prefix = f"{column}_" if f"{column}_ci_low" in row else ""
    return max(row[f"{prefix}ci_high"] - row[column], row[column] - row[f"{prefix}ci_low"]) / _Z90


def assert_near(row, expected, column="value", other_error=0.0, sharpness=0.03):
    """Within Monte Carlo error, which must itself be small enough for that to mean something."""
    error = np.hypot(standard_error(row, column), other_error)
    assert 0 < error < sharpness * abs(expected)
    assert row[column] == pytest.approx(expected, abs=STANDARD_ERRORS * error)


def steady_state(start, moves):
    """The long-run chance of each state of a Markov chain. `moves(state)` gives the states that follow, with rates."""
    states, rates = [start], {}
    for state in states:
        for following, rate in moves(state):
            if rate > 0:
                states += [following] * (following not in states)
                key = states.index(state), states.index(following)
                rates[key] = rates.get(key, 0) + rate
    generator = np.zeros((len(states), len(states)))
    generator[tuple(zip(*rates, strict=True))] = list(rates.values())
    balance = (generator - np.diag(generator.sum(axis=1))).T
    balance[0] = 1
    return dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[0]), strict=True))
