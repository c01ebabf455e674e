"""One walk through the stages. Each pulls what it rests on, so any of them can be asked for first."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from manprint.analyses.evidence import Evidence, SoldierFigures
from manprint.analyses.registry import check_analyses
from manprint.digests import computation_digest, digest
from manprint.errors import InputError, Problem
from manprint.fits.parameters import FittedParameters
from manprint.models.loading.files import Model, study_models
from manprint.models.loading.unfitted import problems_before_fitting
from manprint.models.replication.execution import Execution
from manprint.models.solving import combine_models
from manprint.names import find_name
from manprint.pipeline.inputs import Inputs
from manprint.pipeline.stages import DATA_STAGES, FITS, INTAKE, MEASURES, Stage, all_stages, model_stage
from manprint.study.record import Study
from manprint.tables import Tables
from manprint.worksheets.intake import Intake, take_in
from manprint.worksheets.study_file import read_study_file


@dataclass(frozen=True)
class StageResult:
    tables: Tables = field(repr=False)
    digests: Mapping[str, str] = field(default_factory=dict, repr=False)
    faults: Mapping[str, str] = field(default_factory=dict)
    """By table: how its rows break its declaration. A run with a fault is never published."""
    failure: str | None = None
    """Why a model or an analysis gave no answer. A run with a failure is published all the same."""
    reused: bool = False

    @property
    def digest(self) -> str:
        return digest(sorted(self.digests.items()), self.failure)


class Walk:
    """Keeps its results in memory and lets every error through. A `Run` also stores, checks and publishes them."""

    def __init__(self, study: Study | Path) -> None:
        self._results: dict[str, StageResult] = {}
        self.lacking: list[str] = []
        """What the stated questions still need, once the study has been checked."""
        if isinstance(study, Study):
            self.study, self._results[INTAKE.name] = study, StageResult(study.tables)
        self.folder = study.folder if isinstance(study, Study) else study

    def result(self, stage: Stage) -> StageResult:
        if stage.name not in self._results:
            self._results[stage.name] = self._take(stage)
        return self._results[stage.name]

    def tables(self, stages: Iterable[Stage]) -> Tables:
        """The stages' own tables; empty where a stage had no rows to give."""
        return {
            table.name: given[table.name] if table.name in given else table.frame()
            for stage in stages
            for given in [self.result(stage).tables]
            for table in stage.tables
        }

    def through(self, last: Stage) -> Tables:
        """The tables of one of the data stages, once those before it have passed."""
        self.tables(DATA_STAGES[: DATA_STAGES.index(last)])
        return self.tables([last])

    def key(self, stage: Stage) -> str:
        """Two walks with the same key for a stage would get the same result from it."""
        return digest(computation_digest(), stage.name, stage.rests_on and stage.rests_on(self))

    def _take(self, stage: Stage) -> StageResult:
        tables = stage.compute(self)
        if undeclared := set(tables) - {table.name for table in (*stage.tables, *stage.adds_to)}:
            raise KeyError(f"the stage {stage.name} does not declare the tables {sorted(undeclared)}")
        return StageResult(tables)

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs.of(self.folder)

    @cached_property
    def execution(self) -> Execution:
        return Execution()

    @cached_property
    def intake(self) -> Intake:
        """How the files were read, whether or not they are sound."""
        return take_in(self.folder)

    @cached_property
    def study(self) -> Study:
        tables, (settings, document) = self.tables([INTAKE]), read_study_file(self.folder)
        return Study(settings, tables, document, self.folder.absolute())

    @cached_property
    def figures(self) -> SoldierFigures:
        return SoldierFigures(self.study)

    @cached_property
    def fitted(self) -> FittedParameters:
        return FittedParameters.from_tables(self.through(FITS))

    @cached_property
    def evidence(self) -> Evidence:
        """With its models loaded, but its requirements and analyses not yet checked."""
        bare = self._evidence_without_models
        return bare.with_models(tuple(study_models(self.folder, self.fitted, self.study.settings)))

    @cached_property
    def checked(self) -> Evidence:
        """Raises InputError with every problem of the study, whichever stage would meet it. Solves no model."""
        try:
            bare = self._evidence_without_models
        except InputError as error:
            raise InputError([*error.problems, *problems_before_fitting(self.folder)]) from None
        try:
            evidence = self.evidence
        except InputError as error:
            raise InputError([*error.problems, *_problems_beside_models(bare)]) from None
        self.lacking = check_analyses(evidence)
        return evidence

    @cached_property
    def stages(self) -> list[Stage]:
        return all_stages([model.outline for model in self.checked.models])

    def model(self, name: str) -> Model:
        return next(model for model in self.checked.models if model.name == name)

    @cached_property
    def required_models(self) -> tuple[Model, ...]:
        """An analysis reaches a model through a requirement, so editing any other model repeats no search."""
        named = [requirement.model for requirement in self.study.settings.requirements if requirement.model]
        return tuple(model for model in self.checked.models if find_name(model.name, named))

    @cached_property
    def solved_evidence(self) -> Evidence:
        tables = combine_models(self.result(model_stage(model.outline)).tables for model in self.required_models)
        return replace(self.checked.with_models(self.required_models, tables), execution=self.execution)

    @cached_property
    def _evidence_without_models(self) -> Evidence:
        return Evidence(self.study, self.tables([MEASURES, FITS]), self.fitted, _figures=self.figures)


def _problems_beside_models(evidence: Evidence) -> list[Problem]:
    """A reference to a model may be sound while that model's file is not, so those wait."""
    try:
        check_analyses(evidence)
    except InputError as error:
        return [problem for problem in error.problems if "model" not in (problem.column or "").split(".")]
    return []
