"""The one shape of an analysis: evidence goes in, tables come out."""

from collections.abc import Callable
from dataclasses import dataclass, field

from manprint.fits.parameters import FittedParameters
from manprint.models.execution import Execution
from manprint.models.loading import Model
from manprint.study.record import Study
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


@dataclass(frozen=True)
class Analysis:
    """One asset's work. `run` returns its own tables, and its rows of `analysis_notes` if it has any."""

    name: str
    question: str
    tables: tuple[Table, ...]
    run: Callable[[Evidence], Tables]
    uses_models: bool = False
