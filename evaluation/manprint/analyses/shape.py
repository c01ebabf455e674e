"""The one shape of an analysis: evidence goes in, tables come out."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from manprint.analyses.performance import Performance
from manprint.fits.parameters import FittedParameters
from manprint.measures.observations import Observations
from manprint.models.execution import Execution
from manprint.models.loading import Model, study_models
from manprint.study.record import Study
from manprint.study.settings import StudySettings
from manprint.study.validation import validate
from manprint.study.yaml_files import Document
from manprint.tables import Table, Tables


@dataclass(frozen=True)
class Evidence:
    """What a study has shown."""

    study: Study
    tables: Tables = field(repr=False)
    """The measures and the fits; for an analysis that uses models, the model tables too."""
    fitted: FittedParameters = field(repr=False)
    models: tuple[Model, ...] = field(default=(), repr=False)
    execution: Execution = field(default_factory=Execution, repr=False)

    @classmethod
    def read(cls, folder: str | Path) -> "Evidence":
        """Reads, measures and fits a study, and loads its models without solving them."""
        # Slow to import, and the pipeline brings its own tables.
        from manprint.fits.stage import fit
        from manprint.measures.stage import measure
        from manprint.worksheets.intake import read_study

        study = read_study(Path(folder))
        tables = measure(study) | fit(study)
        fitted = FittedParameters.from_tables(tables)
        return cls(study, tables, fitted, tuple(study_models(Path(folder), fitted, study.settings)))

    def asking(self, requirements: Iterable[Mapping[str, Any]] | None = None, **analyses: Any) -> "Evidence":
        """The same evidence with other questions, written as in study.yaml.

        Each keyword takes the place of that setting under `analyses`. Raises InputError if one is not valid.
        """
        settings = self.study.settings
        content: dict[str, Any] = {"name": settings.name, "analyses": analyses}
        if requirements is not None:
            content["requirements"] = list(requirements)
        document = Document("the question", content)
        asked = validate(StudySettings, document)
        changed = settings.analyses.model_copy(update={name: getattr(asked.analyses, name) for name in analyses})
        kept = settings if requirements is None else asked
        settings = settings.model_copy(update={"analyses": changed, "requirements": kept.requirements})
        return replace(self, study=replace(self.study, settings=settings, document=document))

    @cached_property
    def observations(self) -> Observations:
        return Observations.of(self.study)

    @cached_property
    def performance(self) -> Performance:
        """The test's own figures, with each soldier's influence on them."""
        return Performance.of(self.observations)


@dataclass(frozen=True)
class Analysis:
    """One asset's work. `run` returns its own tables, and its rows of `analysis_notes` if it has any."""

    name: str
    question: str
    tables: tuple[Table, ...]
    run: Callable[[Evidence], Tables]
    uses_models: bool = False
