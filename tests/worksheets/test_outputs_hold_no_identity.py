"""Every output of the command line is searched for the identities in its input. All people here are made up."""

import datetime as dt
import sqlite3
import zipfile
from contextlib import closing

import dagster as dg
import duckdb
import pandas as pd

from manprint.tables.worksheets import TABLES
from manprint_pipelines import study_definitions
from manprint_pipelines.cli import main
from tests.worksheets.studies import write_study, xlsx

SETTINGS = "name: Private\ntime_unit: minutes\nmateriel: {day: 0.9}\n"
PEOPLE = [
    ("01", "Zebulon Quillfeather", "987-65-4321", dt.date(1965, 3, 14), 120),
    ("02", "Adaeze Oyelaran", "987-65-4322", dt.date(1966, 7, 23), 95),
    ("03", "Thaddeus Wrzesniewski", "087-65-4323", dt.date(1964, 11, 30), 104),
]
OBSERVER = "Isolde Marchbanks"
SECRETS = [
    *(word.lower() for name in (OBSERVER, *(person[1] for person in PEOPLE)) for word in name.split()),
    *(form for person in PEOPLE for form in (person[2], person[2].replace("-", "").lstrip("0"))),
    *(person[3].strftime(form).lower() for person in PEOPLE for form in ("%Y-%m-%d", "%d %b %y")),
]
WITNESS = "dropped the fill cable"
"""Harmless words in the same cells, which show that the search sees into each kind of file."""


def private_study(folder, outcome="NO"):
    export = [["Name", "SSN", "Birthdate", "ST"], *(person[1:] for person in PEOPLE)]
    rows = ["Test Participant,Social Security Number,Task,Success,Time,Data Collector/Observer,Notes"]
    for number, name, ssn, born, _ in PEOPLE:
        note = f"{name} ({ssn}; {born:%d %b %y}) {WITNESS} and told {OBSERVER.split()[1]}"
        rows += [f"{name} {number},{ssn},Load,{one},1.{number},{OBSERVER},{note}" for one in ("YES", "YES", outcome)]
    files = {
        "trials by Marchbanks": "\n".join(rows),
        "Quillfeather export.xlsx": xlsx({"Oyelaran and others": export}),
        "Wrzesniewski consent.zip": b"PK",
        "findings": f"task,finding\nLoad,Thaddeus {WITNESS}\n",
    }
    return write_study(folder, files, SETTINGS)


def contents(path):
    """A file's name and bytes, and what it holds once unpacked."""
    parts = [str(path.name), path.read_bytes().decode("latin-1")]
    if path.suffix == ".parquet":
        parts.append(pd.read_parquet(path).to_csv())
    elif path.suffix == ".duckdb":
        with duckdb.connect(path, read_only=True) as database:
            tables = database.sql("SELECT schema_name, table_name FROM duckdb_tables()").fetchall()
            parts += [database.sql(f'FROM "{schema}"."{table}"').df().to_csv() for schema, table in tables]
    elif parts[1].startswith("SQLite format"):
        with closing(sqlite3.connect(path)) as database:
            parts += database.iterdump()
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            parts += [archive.read(member).decode("latin-1") for member in archive.namelist()]
    return "\n".join(parts).lower()


def materialise_with_storage(study, out):
    """`manprint run` keeps no Dagster storage, and a server does. The assets that preview typed cells suffice."""
    job = study_definitions(study, name="private", out=out / "results").resolve_job_def("run_private")
    (out / "dagster").mkdir()
    with dg.DagsterInstance.local_temp(str(out / "dagster"), {"telemetry": {"enabled": False}}) as instance:
        selection = [dg.AssetKey(["private", table.name]) for table in TABLES]
        assert job.execute_in_process(instance=instance, asset_selection=selection).success


def test_no_output_holds_a_name_an_ssn_or_a_birth_date(tmp_path, capfd):
    good, out = private_study(tmp_path / "good"), tmp_path / "out"
    bad = private_study(tmp_path / "bad", outcome="ask Quillfeather 987-65-4321")
    out.mkdir()
    commands = [
        ["check", good],
        ["run", good, "--out", out / "results"],
        ["check", bad, "--csv", out / "problems.csv"],
        ["run", bad, "--out", out / "failed"],
    ]
    assert [main(list(map(str, command))) for command in commands] == [0, 0, 2, 2]
    materialise_with_storage(good, out)

    outputs = {str(path.relative_to(out)): contents(path) for path in out.rglob("*") if path.is_file()}
    outputs["terminal"] = "".join(capfd.readouterr()).lower()
    assert [(name, secret) for name, text in outputs.items() for secret in SECRETS if secret in text] == []

    seen_into = {name.rpartition(".")[2] for name, text in outputs.items() if WITNESS in text}
    assert seen_into >= {"duckdb", "parquet", "db"}
    assert {"results/report.html", "results/worksheets.xlsx"} <= set(outputs)
    assert all("ask [name] [ssn]" in outputs[name] for name in ("terminal", "problems.csv"))
