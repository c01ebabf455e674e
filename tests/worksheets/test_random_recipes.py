"""Random trials, recoded, widened or spread over files, read through their recipe as the values they were made from."""

import datetime as dt
import json
import random

import pytest

from tests.worksheets.studies import WORKBOOKS, tables_of, values
from tests.worksheets.test_random_studies import as_text_file

STUDY = {"name": "Random", "time_unit": "minutes", "materiel": {"day": 0.9, "night": 0.8}}
COLUMNS = ("participant", "task", "condition", "success", "time_s")
OUTCOMES = [("direct success", "gave up"), (1, 2), (0, 1), ("P", "T"), ("no", "yes"), ("Réussi", "not: done")]
HEADERS = {
    "participant": ["who", "Q1", "subj.code"],
    "task": ["job", "Item", "expName"],
    "condition": ["light", "Group"],
    "success": ["done", "resp.corr", "Did it work?"],
    "time": ["secs", "resp.rt", "spent"],
    "started": ["t0", "From"],
    "finished": ["t1", "Until"],
}
PATTERNS = ["task {task}_{column}", "{column} [{task}]", "{task} - {column}", "{condition}|{task}|{column}"]


def random_trials(chance):
    """Each participant keeps to one condition, and may miss a task."""
    tasks = chance.sample(["Set up", "Réglage", "7", "Send it"], 3)
    return [
        (person, task, condition, chance.random() < 0.7, 3.0 * chance.randint(2, 900))
        for person, condition in zip(("P01", "P02", "P03", "P04"), ("day", "night") * 2, strict=True)
        for task in tasks
        if task == tasks[0] or chance.random() < 0.8
    ]


class Recoding:
    """One tester's own headers, words and way of timing, with the recipe that undoes them."""

    def __init__(self, chance):
        self.headers = {role: chance.choice(choices) for role, choices in HEADERS.items()}
        self.words, self.timing = chance.choice(OUTCOMES), chance.choice(["ms", "unit", "clock", "stamps"])
        self.start = dt.datetime(2024, 2, 28, 23, chance.randint(0, 59))
        self.recipe = {"values": {"success": {str(self.words[0]): "yes", str(self.words[1]): "no"}}}
        self.recipe |= {"unit": {"time_unit": "seconds"}, "clock": {"clock": "minutes:seconds"}}.get(self.timing, {})

    def cells(self, trial):
        person, task, condition, success, seconds = trial
        end = self.start + dt.timedelta(seconds=seconds)
        timed = {
            "ms": {"time": int(seconds * 1000)},
            "unit": {"time": int(seconds)},
            "clock": {"time": f"{seconds // 60:.0f}:{seconds % 60:02.0f}"},
            "stamps": {"started": self.start.isoformat(), "finished": str(end)},
        }[self.timing]
        return {"participant": person, "task": task, "condition": condition, "success": self.words[not success]} | timed

    def recipe_for(self, roles):
        unit = " (ms)" if self.timing == "ms" else ""
        return self.recipe | {"columns": {self.headers[role]: role + unit * (role == "time") for role in roles}}


def long_sheets(rows, recoding, chance):
    """With practice trials among them."""
    roles = chance.sample(list(rows[0]), len(rows[0]))
    body = [["test", *(row[role] for role in roles)] for row in rows]
    body.insert(chance.randrange(len(body)), ["practice", *["?"] * len(roles)])
    header = ["block", *(recoding.headers[role] for role in roles)]
    return {"data": [header, *body]}, recoding.recipe_for(roles) | {"keep": {"block": ["test"]}}


def sheet_each(rows, recoding, chance):
    """A file for each participant, which opens with a row of instructions."""
    roles, sheets = [role for role in rows[0] if role not in ("participant", "condition")], {}
    header = [*(recoding.headers[role] for role in roles), "frames", "screen"]
    for row in rows:
        opening = [header, [*[""] * len(roles), 60, "welcome"]]
        sheet = sheets.setdefault(f"data-{row['participant']}_{row['condition']}_1", opening)
        sheet.append([*(row[role] for role in roles), 60, ""])
    return sheets, recoding.recipe_for(roles) | {"from_name": "data-{participant}_{condition}_*"}


def wide_sheets(rows, recoding, chance, *, two_rows=False):
    pattern = "{task} {column}" if two_rows else chance.choice(PATTERNS)
    fixed = ["participant", *(["condition"] if "{condition}" not in pattern else [])]
    repeated = [role for role in rows[0] if role not in ("participant", "task", "condition")]
    people, tasks = {}, {}
    for row in rows:
        cells = people.setdefault(row["participant"], {recoding.headers[role]: row[role] for role in fixed})
        for role in repeated:
            cells[header := pattern.format(**row, column=recoding.headers[role])] = row[role]
            tasks[header] = row["task"] if role == repeated[0] else "", recoding.headers[role]
    names = [*(recoding.headers[role] for role in fixed), *tasks]
    top = [list(row) for row in zip(*(tasks.get(name, ("", name)) for name in names), strict=True)]
    names = names if two_rows else chance.sample(names, len(names))
    body = [[cells.get(name, "") for name in names] for cells in people.values()]
    recipe = (
        recoding.recipe_for([*fixed, *repeated]) | {"wide": pattern} | ({"header_rows": [1, 2]} if two_rows else {})
    )
    return {"data": [*(top if two_rows else [names]), *body]}, recipe


def two_header_rows(rows, recoding, chance):
    return wide_sheets(rows, recoding, chance, two_rows=True)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("layout", [long_sheets, sheet_each, wide_sheets, two_header_rows])
def test_a_recipe_undoes_any_layout_and_coding(tmp_path, layout, seed):
    chance = random.Random(f"{layout.__name__} {seed}")
    trials, recoding = random_trials(chance), Recoding(chance)
    sheets, recipe = layout([recoding.cells(trial) for trial in trials], recoding, chance)
    ending = chance.choice(["csv", "csv", *WORKBOOKS])
    files = {
        f"{name}.{ending}": WORKBOOKS[ending]({"Sheet1": rows}) if ending in WORKBOOKS else as_text_file(rows, chance)
        for name, rows in sheets.items()
    }
    reading = {"clock": "hours:minutes", "encoding": "cp1252", "files": {f"data*.{ending}": recipe}}
    tables = tables_of(tmp_path, files, json.dumps(STUDY | {"reading": reading}))
    assert sorted(values(tables["operator_trials"], *COLUMNS)) == sorted(trials)
