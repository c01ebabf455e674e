"""A random study, typed and saved in a random mix of forms, reads as exactly the values that it was made from."""

import csv
import datetime as dt
import io
import random

import pandas as pd
import pytest

from manprint.tables import CATALOGUE
from manprint.vocabulary import REPAIR_STEPS
from tests.worksheets.studies import SOURCE, WORKBOOKS, Styled, tables_of

SETTINGS = """
name: Random
time_unit: minutes
materiel: {day: 0.9, night: 0.8}
reading: {clock: "minutes:seconds", date_order: day-month-year}
"""
HEADERS = {
    "participant": ["Test Participant", "Participant ID", "Soldier"],
    "condition": ["Test Conditions"],
    "success": ["Task Successfully Completed", "Success (Y/N)"],
    "operates": ["Does the equipment operate after maintenance?"],
    "equipment": ["Equipment Item"],
    "maintenance_type": ["Type of Maintenance"],
    "notes": ["Performance Description", "Comments"],
    "p_success": ["Success rate"],
    "time": ["Completion Time", "Duration"],
    **{
        step: [short] for step, short in zip(REPAIR_STEPS, ("PT", "FLT", "IOT", "FCT", "ACT", "CT", "CUT"), strict=True)
    },
}
FLAGS = [("YES", "NO"), ("y", "n"), (1, 0), (True, False), ("GO", "NO-GO"), ("Pass", "Fail")]
NOTES = [None, None, "None", 'Said "again", twice; then did', "Two\nlines", "Café"]


def random_study(chance):
    """Each table's rows. Times are whole multiples of 3 s, so that minutes need only two decimals."""
    people = [f"{number:02}" for number in chance.sample(range(1, 14), 4)]

    def time():
        return 3.0 * chance.choice([chance.randint(2, 300), chance.randint(29_000, 40_000) * 2 + 1])

    def rows(make):
        return [{"participant": one, **make()} for one in people for _ in range(chance.randint(1, 3))]

    def flag():
        return chance.random() < 0.7

    def trial():
        day = dt.date(1986, chance.randint(1, 12), chance.randint(1, 28))
        about = {"task": chance.choice(["Set up", "Réglage", "None"]), "condition": chance.choice(["day", "night"])}
        return about | {"success": flag(), "time_s": time(), "date": day, "notes": chance.choice(NOTES)}

    def repair():
        steps = {f"{step}_s": time() if flag() or step == "checkout" else None for step in REPAIR_STEPS}
        return {"equipment": "Radio", "failure_mode": "No output", **steps, "operates": flag()}

    return {
        "operator_trials": rows(trial),
        "corrective_maintenance": rows(repair),
        "preventive_maintenance": rows(
            lambda: {"equipment": "Radio", "maintenance_type": "Clean", "time_s": time(), "operates": flag()}
        ),
        "operator_summary": [
            {"participant": one, "task": "Send", "condition": "day", "p_success": chance.randint(2, 100) / 100}
            for one in people
        ],
        "personnel": [{"participant": one, "st": float(chance.randint(80, 140))} for one in people],
        "maintenance_rates": [
            {"equipment": "Radio", "activity": "No output", "count": 12.0, "per_hours": None},
            {"equipment": "Radio", "activity": "Clean", "count": 1.5, "per_hours": 168.0},
        ],
    }


class Typist:
    """Types one sheet in habits of their own."""

    def __init__(self, chance, ending, keeps_zeros):
        self.chance, self.is_workbook = chance, ending in WORKBOOKS
        self.mark = "." if self.is_workbook else chance.choice(".,")
        self.flags, self.in_seconds = chance.choice(FLAGS), chance.random() < 0.4
        self.keeps_zeros = keeps_zeros or chance.random() < 0.5

    def sheet(self, rows, *, with_litter):
        chance, columns = self.chance, self.chance.sample(list(rows[0]), len(rows[0]))
        header = [self.header(column) for column in columns]
        body = [[self.cell(column, row[column]) for column in columns] for row in rows]
        if not with_litter:
            return [header, *body]
        for litter in chance.sample([[], [""] * len(columns), header, []], 2):
            body.insert(chance.randint(0, len(body)), litter)
        totals = [["Total" if column in ("participant", "activity") else "" for column in columns]]
        titles = chance.choice([[], [["Radio test, April; draft"], []], [[], ["UNCLASSIFIED"]]])
        return [*titles, header, *body, *totals[: chance.randint(0, 1)]]

    def header(self, column):
        name = column.removesuffix("_s")
        text = self.chance.choice([name, name.replace("_", " "), *HEADERS.get(name, [])])
        text = self.chance.choice([str, str.upper, str.title, " {} ".format])(text)
        return (
            text + self.chance.choice([" (sec)", " [s]", " in seconds"]) if name != column and self.in_seconds else text
        )

    def cell(self, column, value):
        pick = self.chance.choice
        if value is None:
            return pick(["", "NA", "N/A", "-"])
        if isinstance(value, bool):
            return self.flags[not value]
        if isinstance(value, dt.date):
            spelled = value.strftime(pick(["%Y-%m-%d", "%d %b %y", "%d/%m/%Y", "%B %d, %Y"]))
            return pick([spelled, spelled.upper(), value if self.is_workbook else spelled])
        if column.endswith("_s"):
            return self.duration(value)
        if column == "p_success":
            stored = Styled(value, "0%") if self.is_workbook else self.number(value)
            return pick([stored, self.number(value), f"{round(value * 100)}%"])
        if column == "participant":
            return value if self.keeps_zeros else int(value)
        if column == "condition":
            return pick([value, value.upper(), f" {value.title()}\u00a0"])
        return self.number(value) if isinstance(value, float) else value

    def number(self, value):
        return value if self.is_workbook else f"{value:.10g}".replace(".", self.mark)

    def duration(self, seconds):
        unit, (minutes, rest) = 1 if self.in_seconds else 60, divmod(int(seconds), 60)
        spellings = [
            self.number(seconds / unit),
            f"{seconds:.0f} s",
            f"{self.number(seconds / 60)} min",
            f"{minutes} min {rest} sec",
            f"{minutes // 60}:{minutes % 60:02}:{rest:02}",
            f"{minutes}:{rest:02}",
            f"{self.number(3 / unit)}+{self.number((seconds - 3) / unit)}",
        ]
        stored = [Styled(seconds / 86_400, style) for style in ("h:mm:ss", "[h]:mm:ss")] if self.is_workbook else []
        return self.chance.choice(spellings + stored)


def as_text_file(rows, chance):
    stream, delimiter = io.StringIO(), chance.choice(",;\t")
    stream.write(chance.choice(["", "", f"sep={delimiter}\r\n"]))
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = chance.choice(["\n", "\r\n", "\r"])
    csv.writer(
        stream, delimiter=delimiter, quoting=csv.QUOTE_ALL if ending == "\r" else quoting, lineterminator=ending
    ).writerows(rows)
    return stream.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def saved(study, chance):
    files, workbooks = {}, {}
    for number, (table, rows) in enumerate(study.items()):
        ending = chance.choice(["csv", "csv", "tsv", "parquet", *WORKBOOKS])
        name = chance.choice([table, table.replace("_", " ").title(), f"Data {number}"])
        sheet = Typist(chance, ending, table == "personnel").sheet(rows, with_litter=ending != "parquet")
        if ending in WORKBOOKS:
            workbooks.setdefault(ending, {"Cover": [["Radio test"]]})[name] = sheet
        elif ending == "parquet":
            files[f"{name}.parquet"] = pd.DataFrame(sheet[1:], columns=sheet[0]).astype(str).to_parquet()
        else:
            files[f"{name}.{ending}"] = as_text_file(sheet, chance)
    return files | {f"test.{ending}": WORKBOOKS[ending](sheets) for ending, sheets in workbooks.items()}


@pytest.mark.parametrize("seed", range(16))
def test_any_mix_of_forms_gives_the_same_tables(tmp_path, seed):
    chance = random.Random(seed)
    study = random_study(chance)
    tables = tables_of(tmp_path, saved(study, chance), SETTINGS)
    for name, rows in study.items():
        expected = CATALOGUE[name].frame(rows).drop(columns=SOURCE)
        pd.testing.assert_frame_equal(tables[name].drop(columns=SOURCE), expected, check_exact=True)
