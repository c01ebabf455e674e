"""A trade as a user meets it: typed into study.yaml, and read in the terminal, the database and the report."""

import duckdb

from manprint_pipelines.cli import main
from tests.report.pages import Page

TREE = "{kind: states, events: {pump: 0.1, valve: 0.1}, gates: {top: pump or valve}, goals: [top]}"
STUDY = """\
name: Pumps
requirements:
  - {name: Rare loss, model: tree, measure: probability, at_most: 0.12}
  - {name: Very rare loss, model: tree, measure: probability, at_most: 0.01}
analyses:
  trades:
    - name: Modest
      requirements: Rare loss
      cost_unit: dollars
      levers: &levers
        the <b>pump</b>: {setting: events.pump, options: {0.1: 0, 0.05: 1200.1, 1e-2: 4000}}
        the valve:
          setting: events.valve
          options: {as is: 0, sealed: {value: 0.05, cost: 0.2}, gold: {value: 0.2, cost: 900}}
    - {name: Bold, levers: *levers}
"""


def test_a_trade_reaches_the_terminal_the_database_and_page_one(tmp_path, capsys):
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "tree.yaml").write_text(TREE)
    (tmp_path / "study.yaml").write_text(STUDY)
    assert main(["run", str(tmp_path)]) == 0
    assert "Bold. No mix meets “Rare loss” and “Very rare loss”." in capsys.readouterr().out
    with duckdb.connect(tmp_path / "results" / "results.duckdb", read_only=True) as connection:
        rows = connection.sql("SELECT choice, cost, chosen FROM trade_options WHERE verdict = 'met'").fetchall()
    # One less the product of the two chances of working: .0975, .109 and .0595.
    assert rows == [
        ('{"the <b>pump</b>": 0.05, "the valve": "sealed"}', 1200.3, True),
        ('{"the <b>pump</b>": 0.01, "the valve": "as is"}', 4000, False),
        ('{"the <b>pump</b>": 0.01, "the valve": "sealed"}', 4000.2, False),
    ]
    page = Page(tmp_path / "results" / "report.html")
    assert "The <b>pump</b> at 0.05 and the valve “sealed”. At a cost of 1,200.3 dollars" in page.summary
    assert "It does not address “Very rare loss”." in page.summary and "falls short on “Very rare loss”" in page.summary
    assert "Cost is not considered" not in page.summary and "events.pump" not in page.text
    assert "Modest: how much confidence does each cost buy?" in page.text and "<b>pump" not in page.source
