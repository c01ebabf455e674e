"""One section for each model. A kind with no drawing of its own gets its rows of model_results."""

from collections.abc import Callable, Iterator

from manprint.report.blocks import Block, Section, Text, remarks
from manprint.report.results import Results, Row, column
from manprint.report.sections.model_results import results_table
from manprint.report.wording import sentence

KINDS: dict[str, Callable[[Results, Row], Iterator[Block]]] = {}
"""Each is given the model's row of `models`."""


def model_sections(results: Results) -> Iterator[Section]:
    for model in results.rows("models"):
        subtitle = f"{model.kind} model" if model.kind else "model"
        yield Section(model.model, list(_blocks(results, model)), subtitle)


def _blocks(results: Results, model: Row) -> Iterator[Block]:
    if model.description:
        yield Text(sentence(model.description.strip()))
    if model.status == "failed":
        yield Text(model.error or "", lead="This model failed, so it has no results.")
        return
    rows = results.rows("model_results", model=model.model)
    yield from KINDS[model.kind](results, model) if model.kind in KINDS else [results_table(results, rows)]
    yield from remarks([*_notes(results, model), *column(rows, "interval_note")])


def _notes(results: Results, model: Row) -> Iterator[str]:
    for note in results.rows("model_notes"):
        if note.subject == model.model:
            yield note.message
        elif note.subject.startswith(f"{model.model}, "):
            yield f"Case {note.subject.removeprefix(f'{model.model}, ')}: {note.message}"
