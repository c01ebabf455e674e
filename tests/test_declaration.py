"""The quick look at a table's rows, against pandera."""

import numpy as np
import pytest
from pandera.errors import SchemaErrors

from manprint.tables.declaration import Table, amount, count, flag, probability, text

COLUMNS = (
    text("name", "A name", required=True),
    text("verdict", "A choice", choices=("met", "not met")),
    probability("chance", "A chance"),
    amount("hours", "An amount", required=True),
    count("trials", "A count"),
    flag("done", "A flag", required=True),
)
SOUND = {"name": "a", "verdict": "met", "chance": 1.0, "hours": 0.0, "trials": 0, "done": False}
CELLS = {
    "name": [None, ""],
    "verdict": [None, "Met", "not met"],
    "chance": [None, 0.0, -1e-300, 1 + 1e-15, np.inf],
    "hours": [None, -1.0, np.inf, -np.inf],
    "trials": [None, -1, 2**62],
    "done": [None, True],
}


def passes_pandera(table, rows):
    try:
        table.schema().validate(rows, lazy=True)
    except SchemaErrors:
        return False
    return True


@pytest.mark.parametrize("keeps_other_columns", [False, True])
def test_it_passes_what_pandera_passes_and_needs_pandera_for_nothing_else(keeps_other_columns, monkeypatch):
    table = Table("trial", "For this test", COLUMNS, keeps_other_columns)
    sound = table.frame([SOUND])
    frames = [table.frame([SOUND, SOUND | {name: cell}]) for name, cells in CELLS.items() for cell in cells]
    frames += [sound.drop(columns="chance"), sound.assign(own="x"), sound.astype({"trials": float})]
    frames += [sound.rename(columns={"chance": "own"}), sound.assign(hours="1")]
    passed = [passes_pandera(table, rows) for rows in frames]
    assert [table.failure_cases(rows) is None for rows in frames] == passed
    assert 8 <= sum(passed) <= len(frames) - 8
    monkeypatch.delattr(Table, "schema")
    assert all(table.failure_cases(rows) is None for rows, passes in zip(frames, passed, strict=True) if passes)
