"""How the figures were made, and from what."""

from collections.abc import Iterator

from manprint.report import shortfall
from manprint.report.blocks import Block, Cell, Numeric, Table, Text
from manprint.report.results import Results
from manprint.report.wording import number

_HASH_SHOWN = 16


def provenance(results: Results) -> Iterator[Block]:
    yield Text(
        "They follow Lowry and Seaver (1988), Handbook for Quantitative Analysis of MANPRINT Considerations in Army "
        "Systems. A task's success is the mean of the soldiers' own success rates, and P_soldier is the product over "
        "the tasks. E = P_soldier × P_materiel. A_M is OT + ST_o, the hours fit for use, over the total time. The file "
        "worksheets.xlsx shows the arithmetic cell by cell.",
        lead="Measures.",
    )
    yield Text(
        f"Figures in brackets, lines through points and bands are two-sided {results.interval_name}s. They treat the "
        "soldiers, not the trials, as the sample, and allow for chance in counts of failures. They take the materiel's "
        "figures and the test's hours as exact, and cannot allow for a test that is unlike the field. A figure is "
        "rounded as far as its interval warrants, so parts may not quite add up.",
        lead="Intervals.",
    )
    yield Text(shortfall.RULE, lead="Soldiers or materiel.")
    if results.rows("models") or results.rows("test_sizes"):
        yield Text(
            "A model's figures are computed from its file and, where it names them, from the test's fitted parameters. "
            "They were not observed. Their intervals allow for the uncertainty of those parameters and the error of "
            "simulation, but not for a model that is wrong. A model's cases share that uncertainty, so two of them can "
            "differ even though their intervals overlap.",
            lead="Models.",
        )
    run = results.run
    yield Text(
        f"Run {run.run_id} began at {run.started_at:%Y-%m-%d %H:%M} UTC, with manprint {run.version} (code "
        f"{run.code_digest[:_HASH_SHOWN]}), seed {run.seed} and input digest {run.input_digest[:_HASH_SHOWN]}. Every "
        "figure comes from results.duckdb, which also holds the digests in full.",
        lead="This run.",
    )
    if files := results.rows("run_inputs"):
        rows: list[list[Cell]] = [[row.file, number(row.bytes), row.sha256[:_HASH_SHOWN]] for row in files]
        yield Table(
            "Which files were read?", ["File", Numeric("Bytes"), Numeric("SHA-256 begins")], rows, source="run_inputs"
        )
