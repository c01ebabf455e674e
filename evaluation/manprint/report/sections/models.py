"""One section for each model. A kind with no drawing of its own gets its rows of model_results."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from manprint.report.blocks import Block, Chart, Section, Table, Text, remarks
from manprint.report.results import Results, Row, distinct, grouped
from manprint.report.sections.crew import attention, crew
from manprint.report.sections.fleet import fleet
from manprint.report.sections.mission import mission
from manprint.report.sections.model_results import results_table
from manprint.report.sections.projection import projection
from manprint.report.sections.replications import histograms
from manprint.report.sections.states import states
from manprint.report.wording import heading, quoted, sentence, series

KINDS: dict[str, Callable[[Results, Row], Iterator[Block]]] = {
    "projection": projection,
    "states": states,
    "fleet": fleet,
    "mission": mission,
    "crew": crew,
    "attention": attention,
}
"""Each is given the model's row of `models`."""


def model_sections(results: Results) -> Iterator[Section]:
    for model in results.rows("models"):
        if model.kind == "projection" and model.file is None and model.cases == 1 and model.status != "failed":
            continue  # with no scores to vary, it would only say again what the test found
        subtitle = f"{model.kind} model" if model.kind not in (None, model.model) else "model"
        yield Section(heading(model.model.replace("-", " ")), list(_blocks(results, model)), subtitle)


def _blocks(results: Results, model: Row) -> Iterator[Block]:
    if model.description:
        yield Text(sentence(model.description.strip()))
    if model.status == "failed":
        yield Text(model.error or "", lead="This model failed, so it has no results.")
        return
    rows = results.rows("model_results", model=model.model)
    drawn = list(KINDS[model.kind](results, model)) if model.kind in KINDS and rows else []
    yield from map(_labelled, drawn or [results_table(rows)])
    yield from histograms(results, model)
    yield from remarks([*_interval_notes(rows), *_notes(results, model)])


def _interval_notes(rows: list[Row]) -> Iterator[str]:
    """A note that holds for only some measures names them. What simply never arose is left to the database."""
    arose = [row for row in rows if not (row.method == "simulation" and row.value == 0 and row.ci_low is None)]
    for note, own in grouped(arose, "interval_note").items():
        if note and len(measures := distinct(own, "measure")) < len(distinct(rows, "measure")):
            yield f"{note.removesuffix('.')} (for {series(map(quoted, measures))})."
        elif note:
            yield note


def _labelled(block: Block) -> Block:
    """An exact result is not simulated, but neither was it observed."""
    return replace(block, simulated=block.simulated or "Modelled") if isinstance(block, Table | Chart) else block


def _notes(results: Results, model: Row) -> Iterator[str]:
    for note in results.rows("model_notes"):
        if note.subject == model.model:
            yield note.message
        elif note.subject.startswith(f"{model.model}, "):
            cases = note.subject.removeprefix(f"{model.model}, ")
            which = f"the {cases}" if cases.startswith("cases ") else f"the case {quoted(cases)}"
            yield f"{note.message.removesuffix('.')} (in {which})."
