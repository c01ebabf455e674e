import json
import lzma
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from manprint_pipelines.database import formats
from manprint_pipelines.database.sql_files import sql_files
from tests.pipelines.studies import E, fingerprint, published, rows, write

VERSION_1 = Path(__file__).with_name("version_1.duckdb.xz")


@pytest.fixture
def old_results(study):
    (study / "results" / "results.duckdb").write_bytes(lzma.decompress(VERSION_1.read_bytes()))
    return study / "results"


def edit(results, sql):
    with duckdb.connect(results / "results.duckdb") as connection:
        connection.execute(sql)


def test_a_version_1_database_keeps_its_history_and_gains_what_it_lacks(study, old_results):
    assert rows(old_results, "FROM database_format") == [(1,)]
    edit(old_results, "ALTER TABLE history.effectiveness DROP COLUMN p_materiel; DROP TABLE history.findings")
    assert published(study)[1].run_id == 2
    assert rows(old_results, "FROM database_format") == [(formats.FORMAT_VERSION,)]
    assert rows(old_results, "SELECT run_id, e, p_materiel FROM history.effectiveness") == [
        (1, pytest.approx(E), None),
        (2, pytest.approx(E), 0.9),
    ]
    assert rows(old_results, "FROM history.findings") == []


def test_released_columns_keep_their_places_and_types(study, old_results):
    query = "SELECT table_name, column_index, column_name, data_type FROM duckdb_columns() WHERE NOT internal"
    released = set(rows(old_results, f"{query} AND schema_name = 'main'"))
    published(study)
    assert len(released) > 500
    assert released - set(rows(old_results, f"{query} AND schema_name = 'main'")) == set()


def test_a_worksheets_own_column_keeps_its_history_when_it_gains_a_meaning(study, old_results):
    edit(old_results, "ALTER TABLE history.operator_trials ADD COLUMN Trial VARCHAR DEFAULT 'first'")
    published(write(study, {"worksheets/more.csv": "participant,task,condition,success,trial\nE,Aim,day,N,3\n"}))
    query = "SELECT DISTINCT run_id, trial FROM history.operator_trials WHERE trial IS NOT NULL ORDER BY 1"
    assert rows(old_results, query) == [(1, "first"), (2, "3")]


def test_a_version_1_database_is_pruned_before_any_new_run(manprint, old_results, monkeypatch):
    monkeypatch.undo()  # so that the real report and workbook are drawn
    for schema in ("main", "history"):
        edit(old_results, f"INSERT INTO {schema}.runs SELECT * REPLACE (0 AS run_id) FROM {schema}.runs")
    ending = manprint("prune", "--keep", 1, "--out", old_results)
    assert (ending.out, ending.err) == ("Deleted 1 run.\n", "")
    assert rows(old_results, "SELECT run_id, e FROM history.effectiveness") == [(1, pytest.approx(E))]
    assert rows(old_results, "SELECT e FROM effectiveness") == [(pytest.approx(E),)]
    assert "Run 1 began" in (old_results / "report.html").read_text(encoding="utf-8")


def test_migrations_run_in_order(study, old_results, monkeypatch):
    edit(old_results, "ALTER TABLE history.effectiveness RENAME e TO first_name")
    steps = ["RENAME first_name TO second_name", "RENAME second_name TO e"]
    monkeypatch.setattr(formats, "FORMAT_VERSION", 3)
    monkeypatch.setattr(
        formats, "MIGRATIONS", {at: f"ALTER TABLE history.effectiveness {step}" for at, step in enumerate(steps, 1)}
    )
    published(study)
    assert rows(old_results, "FROM database_format") == [(3,)]
    assert rows(old_results, "SELECT e FROM history.effectiveness") == [(pytest.approx(E),)] * 2


def test_every_older_format_has_its_migration():
    assert list(formats.MIGRATIONS) == list(range(1, formats.FORMAT_VERSION))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda results: edit(results, "UPDATE database_format SET format_version = 99"), "upgrade manprint"),
        (lambda results: edit(results, "DROP TABLE database_format"), "manprint did not write"),
        (lambda results: os.truncate(results / "results.duckdb", 5000), "damaged"),
    ],
)
def test_a_newer_foreign_or_damaged_database_is_refused_and_left_alone(manprint, study, spoil, cause):
    spoil(study / "results")
    before = fingerprint(study / "results")
    for command in (["run", study], ["sql", "runs", "--out", study], ["prune", "--keep", 1, "--out", study]):
        ending = manprint(*command)
        assert ending.status == 2
        assert cause in ending.err
    assert fingerprint(study / "results") == before


def test_the_file_has_the_storage_version_of_duckdb_1_0(evaluated):
    header = (evaluated / "results" / "results.duckdb").read_bytes()[8:20]
    assert header == b"DUCK" + (64).to_bytes(8, "little")


@pytest.mark.parametrize("client", os.environ.get("MANPRINT_OLD_DUCKDB", "").split(os.pathsep))
def test_a_duckdb_1_client_gets_the_same_rows(evaluated, client):
    if not client:
        pytest.skip("MANPRINT_OLD_DUCKDB does not name folders made by `pip install --target FOLDER duckdb==1.x`")
    views = [f"FROM {view.name}" for view in sql_files("views")]
    queries = [*views, *(query.sql for query in sql_files("queries")), "FROM history.operator_trials"]
    script = """import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
def plain(value): return round(value, 9) if isinstance(value, float) else value
def answer(query): return sorted(str(list(map(plain, row))) for row in connection.execute(query).fetchall())
print(json.dumps([duckdb.__version__, *map(answer, json.load(sys.stdin))]))"""

    def answers(**environment):
        command = [sys.executable, "-c", script, evaluated / "results" / "results.duckdb"]
        return json.loads(
            subprocess.check_output(command, input=json.dumps(queries), text=True, env=os.environ | environment)
        )

    (version, *old), (_, *ours) = answers(PYTHONPATH=client), answers()
    assert version.startswith("1.")
    assert old == ours
