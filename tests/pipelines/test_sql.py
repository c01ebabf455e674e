import json
import re
import shlex
from pathlib import Path

import pytest

from manprint.tables import CATALOGUE
from manprint_pipelines.database.sql_files import sql_files
from tests.pipelines.studies import E, fingerprint, rows

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def sql(manprint, evaluated):
    def ask(query):
        ending = manprint("sql", query, "--out", evaluated, "--format", "json")
        assert ending.status == 0, ending.err
        return json.loads(ending.out)

    return ask


def test_every_table_is_there_with_its_comments_and_its_history(evaluated):
    comments = rows(evaluated / "results", "SELECT schema_name, table_name, column_name, comment FROM duckdb_columns()")
    found = {(schema, table, column): comment for schema, table, column, comment in comments}
    for table in CATALOGUE.values():
        for schema in ("main",) if table.name == "database_format" else ("main", "history"):
            assert [found[schema, table.name, each.name] for each in table.columns] == [
                each.comment for each in table.columns
            ]
            assert schema == "main" or found[schema, table.name, "run_id"]
    assert rows(evaluated / "results", "SELECT table_name FROM duckdb_tables() WHERE comment IS NULL") == []


def test_every_ready_made_query_runs_and_is_listed(sql, manprint):
    listed, page = manprint("sql").out, (DOCS / "sql.md").read_text(encoding="utf-8")
    for query in sql_files("queries"):
        assert query.name not in CATALOGUE
        assert query.meaning in listed
        assert f"`{query.name}`" in page
        sql(query.name)
    assert [row["verdict"] for row in sql("verdicts")] == ["met"]
    assert [row["p_success"] for row in sql("weakest-tasks")] == [0.75]


def test_the_recipes_in_the_docs_run(sql):
    page = (DOCS / "sql.md").read_text(encoding="utf-8")
    recipes = re.findall(r"```sql\n(.*?)```", page, re.DOTALL)
    commands = [shlex.split(line)[2] for line in re.findall(r"^manprint sql \S.*", page, re.MULTILINE)]
    assert len(recipes) > 5
    for recipe in recipes + commands:
        assert isinstance(sql(recipe), list)


def test_a_table_or_view_by_name(sql):
    assert [(row["measure"], row["estimate"]) for row in sql("headlines")] == [("E", pytest.approx(E))]
    assert len(sql("operator_trials")) == 8


def test_the_warnings_view_joins_every_table_of_notes(sql):
    [view] = [each for each in sql_files("views") if each.name == "warnings"]
    assert all(name in view.sql for name in CATALOGUE if name.endswith("_notes"))
    subjects = {row["subject"] for row in sql("warnings")}
    assert subjects and "availability" not in subjects  # the study has no maintenance, and asks for no A_M
    assert not any(row["message"].startswith("Not run") for row in sql("warnings"))


def test_a_parameter_covaries_with_itself_by_its_squared_standard_error(sql):
    pairs = sql(
        "SELECT c.covariance, standard_error FROM parameter_covariance c JOIN fitted_parameters USING (name)"
        " WHERE name = other"
    )
    assert pairs
    assert [row["covariance"] for row in pairs] == pytest.approx([row["standard_error"] ** 2 for row in pairs])


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM runs",
        "DROP TABLE effectiveness",
        "COPY runs TO '{folder}/copy.csv'",
        "EXPLAIN ANALYZE COPY runs TO '{folder}/copy.csv'",
        "ATTACH '{folder}/other.duckdb'",
        "EXPORT DATABASE '{folder}/export'",
        "FROM read_text('{folder}/private.txt')",
        "INSTALL '{folder}/private.txt'",
        "SET enable_external_access = true",
    ],
)
@pytest.mark.parametrize("then", ["", "; SELECT 1"])
def test_sql_changes_nothing_and_reads_no_other_file(manprint, evaluated, tmp_path, query, then):
    (tmp_path / "private.txt").write_text("private")
    before = fingerprint(evaluated / "results")
    ending = manprint("sql", query.format(folder=tmp_path) + then, "--out", evaluated)
    assert (ending.status, ending.out) == (2, "")
    assert [path.name for path in tmp_path.iterdir()] == ["private.txt"]
    assert fingerprint(evaluated / "results") == before


def test_sql_installs_no_extension(sql):
    settings = sql("SELECT value FROM duckdb_settings() WHERE name LIKE 'auto%_known_extensions'")
    assert settings == [{"value": "false"}] * 2


@pytest.mark.parametrize(
    ("query", "cause"),
    [("SELEC 1", "syntax error"), ("SELECT ee FROM effectiveness", "ee"), ("verdict", "'verdicts'"), (" ", "empty")],
)
def test_a_wrong_query_is_bad_input(manprint, evaluated, query, cause):
    ending = manprint("sql", query, "--out", evaluated / "results")
    assert ending.status == 2
    assert cause in ending.err
