"""The one declaration of the stages: what each needs, which tables it gives, and how."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from manprint.analyses.answers import Analysis
from manprint.analyses.registry import ANALYSES
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.loading.outlines import ModelOutline
from manprint.models.registry import KINDS, detail_tables, tables_of_kind
from manprint.models.solving import solve_model
from manprint.tables import GROUPS, Table, Tables
from manprint.tables.analyses import ANALYSIS_NOTES
from manprint.tables.declaration import gathered
from manprint.tables.fits import FITTED_PARAMETERS, PARAMETER_LOADINGS
from manprint.tables.models import MODEL_RESULTS, MODELS

if TYPE_CHECKING:
    from manprint.pipeline.walk import Walk

STUDY_YAML, WORKSHEET_FILES = "study_yaml", "worksheet_files"
_DOOR = (FITTED_PARAMETERS.name, PARAMETER_LOADINGS.name)


@dataclass(frozen=True)
class Stage:
    name: str
    group: str
    meaning: str
    """What it does, to show while it runs."""
    needs: tuple[str, ...]
    """Files, tables, and stages that have no table of their own."""
    compute: Callable[["Walk"], Tables]
    tables: tuple[Table, ...] = ()
    adds_to: tuple[Table, ...] = ()
    """Tables that several stages give rows to. A later stage gathers them."""
    rests_on: Callable[["Walk"], Any] | None = None
    """Plain values that settle its result, for a stage that is worth storing."""
    stand_in: Callable[["Walk", str], Tables] | None = None
    """The rows that say why it failed, for a stage whose failure must not withhold the others' results."""
    subject: str = ""
    """What such a failure is put down to."""
    blames_input: Callable[["Walk"], bool] = lambda walk: True
    """Whether an InputError from it stops the run all the same."""


def _gate(name: str, group: str, meaning: str, check: Callable[["Walk"], object], *after: Stage) -> Stage:
    """Where bad input or a failed check stops a run, before the stages that fan out from it."""

    def compute(walk: "Walk") -> Tables:
        check(walk)
        return {}

    return Stage(name, group, meaning, tuple(table.name for stage in after for table in stage.tables), compute)


def _study_state(walk: "Walk") -> list[Any]:
    return [walk.result(INTAKE).digest, walk.study.settings.model_dump_json(exclude={"operations"})]


INTAKE = Stage(
    "intake",
    "worksheets",
    "Reading the worksheets",
    (STUDY_YAML, WORKSHEET_FILES),
    lambda walk: walk.intake.validated().tables,
    GROUPS["worksheets"],
    rests_on=lambda walk: walk.inputs.digest("settings", "worksheet"),
)
STUDY = _gate("study", "worksheets", "Validating the settings and worksheets", lambda walk: walk.study, INTAKE)
MEASURES, FITS = (
    Stage(name, name, meaning, (STUDY.name, STUDY_YAML), compute, GROUPS[name], rests_on=_study_state)
    for name, meaning, compute in (
        ("measures", "Computing the measures", lambda walk: measure(walk.study, walk.figures.observations)),
        ("fits", "Fitting the regressions", lambda walk: fit(walk.study, walk.figures.observations)),
    )
)
EVIDENCE = _gate("evidence", "analyses", "Checking the models and questions", lambda walk: walk.checked, MEASURES, FITS)
DATA_STAGES = (INTAKE, STUDY, MEASURES, FITS)


def all_stages(models: Sequence[ModelOutline]) -> list[Stage]:
    """In an order in which each comes after all that it needs."""
    solving, answering = list(map(model_stage, models)), list(map(analysis_stage, ANALYSES))
    return [
        *DATA_STAGES,
        EVIDENCE,
        *solving,
        _gathering("models", "models", GROUPS["models"], solving),
        *(_gathering(f"{kind}_details", "models", own, solving) for kind in KINDS if (own := detail_tables(kind))),
        *answering,
        _gathering("notes", "analyses", (ANALYSIS_NOTES,), answering),
    ]


def _gathering(name: str, group: str, tables: tuple[Table, ...], stages: list[Stage]) -> Stage:
    def gather(walk: "Walk") -> Tables:
        return gathered(tables, [walk.result(stage).tables for stage in walk.stages if tables[0] in stage.adds_to])

    needs = [stage.tables[0].name if stage.tables else stage.name for stage in stages if tables[0] in stage.adds_to]
    return Stage(name, group, "Gathering the rows", tuple(needs), gather, tables)


def model_stage(outline: ModelOutline) -> Stage:
    def rests_on(walk: "Walk") -> list[Any]:
        model = walk.model(outline.name)
        cases = [(case.name, case.changes, [each.content for each in case.includes]) for case in model.cases]
        fitted = any(case.uses_study for case in model.cases) and [walk.result(FITS).digests[name] for name in _DOOR]
        return [model.file, model.document.content, cases, model.seed, model.confidence, fitted]

    def stand_in(walk: "Walk", cause: str) -> Tables:
        row = walk.model(outline.name).row | {"status": "failed", "error": cause}
        return {MODELS.name: MODELS.frame([row])}

    return Stage(
        outline.stage_name,
        "models",
        f"Solving {outline.name}",
        (STUDY_YAML, *_DOOR, *([outline.source_name] if outline.file else [])),
        lambda walk: solve_model(walk.model(outline.name), walk.execution),
        adds_to=tables_of_kind(outline.kind),
        rests_on=rests_on,
        stand_in=stand_in,
        subject=f"The model {outline.name!r}",
        blames_input=lambda walk: False,
    )


def analysis_stage(analysis: Analysis) -> Stage:
    def models(walk: "Walk") -> list[Stage]:
        return [model_stage(model.outline) for model in walk.required_models if analysis.uses_models]

    def answer(walk: "Walk") -> Tables:
        return analysis.run(walk.solved_evidence if analysis.uses_models else walk.checked.with_models(()))

    def stand_in(walk: "Walk", cause: str) -> Tables:
        note = {"subject": analysis.name, "message": f"The analysis failed: {cause}"}
        return {ANALYSIS_NOTES.name: ANALYSIS_NOTES.frame([note])}

    return Stage(
        analysis.name,
        "analyses",
        f"Answering: {analysis.question}",
        (EVIDENCE.name, STUDY_YAML, *([MODEL_RESULTS.name] if analysis.uses_models else [])),
        answer,
        analysis.tables,
        (ANALYSIS_NOTES,),
        lambda walk: [_study_state(walk), [(walk.key(each), walk.result(each).digest) for each in models(walk)]],
        stand_in,
        f"The analysis {analysis.name!r}",
        # Once a model has failed, an analysis that solves it again meets the same error, which is no bad input.
        lambda walk: not any(walk.result(each).failure for each in models(walk)),
    )
