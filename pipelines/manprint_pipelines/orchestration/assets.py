"""A study's assets: one for each table, with a blocking check, in one step for each stage.

Three assets stand between the layers (`study`, `evidence` and `model_descriptions`), as they do in the library. They
keep the graph readable, and they are where a failed check or bad input stops a run.
"""

import re
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter, methodcaller
from typing import Any

import dagster as dg
import pandas as pd

from manprint.analyses.registry import ANALYSES
from manprint.errors import InputError
from manprint.models.solving import MODEL_TABLES
from manprint.tables import GROUPS, Table
from manprint.tables.analyses import ANALYSIS_NOTES
from manprint.tables.declaration import SQL_TYPES
from manprint.tables.fits import FITTED_PARAMETERS, PARAMETER_LOADINGS
from manprint_pipelines.failures import explained
from manprint_pipelines.publishing import publish
from manprint_pipelines.results_folder import DATABASE, REPORT, WORKBOOK
from manprint_pipelines.stages.run import Run, rows_of
from manprint_pipelines.stages.store import Stage

SCHEMA_CHECK, ANSWERED_CHECK = "fits_its_declaration", "gave_an_answer"
_PREVIEW_ROWS, _PREVIEW_LETTERS = 5, 60
_SOURCES = {
    "study_yaml": "The study's settings",
    "worksheet_files": "The worksheets as they were typed. They are read in place and never stored or previewed",
    "model_files": "The files in the study's models folder",
}
_OUTPUTS = {
    "results_database": (DATABASE, "Every table, for this run and for those before it", "duckdb"),
    "report": (REPORT, "The evaluator's report, drawn from the database", "html"),
    "workbook": (WORKBOOK, "The handbook's forms with live formulas, drawn from the database", "excel"),
}
Events = Iterable[dg.MaterializeResult]


@dataclass(frozen=True)
class StudyAssets:
    """`name` leads every key, so that several studies can share a deployment."""

    name: str

    @property
    def resource(self) -> str:
        """The key of the resource that holds the `Run`."""
        return f"{self.name}_run"

    def key(self, asset: str) -> dg.AssetKey:
        return dg.AssetKey([self.name, asset])

    def sources(self) -> list[dg.AssetSpec]:
        return [self._spec(name, meaning, "files", ()) for name, meaning in _SOURCES.items()]

    def steps(self) -> list[dg.AssetsDefinition]:
        worksheets, measured = _names(GROUPS["worksheets"]), _names(GROUPS["measures"] + GROUPS["fits"])
        answers = {each.name: [table for table in each.tables if table is not ANALYSIS_NOTES] for each in ANALYSES}
        answered = _names(table for tables in answers.values() for table in tables)
        return [
            self._tables("intake", attrgetter("intake"), GROUPS["worksheets"], ["study_yaml", "worksheet_files"]),
            self._study(worksheets),
            self._tables("measures", attrgetter("measures"), GROUPS["measures"], ["study"]),
            self._tables("fits", attrgetter("fits"), GROUPS["fits"], ["study"]),
            self._evidence(measured),
            self._tables("models", attrgetter("models"), MODEL_TABLES, ["model_descriptions"], may_fail=True),
            *(
                self._tables(
                    each.name,
                    methodcaller("answer", each),
                    answers[each.name],
                    ["evidence", *(["model_results"] if each.uses_models else [])],
                    may_fail=True,
                    description=each.question,
                )
                for each in ANALYSES
            ),
            self._tables("notes", attrgetter("analysis_notes"), [ANALYSIS_NOTES], ["evidence", *answered]),
            self._publisher(["evidence", *_names(MODEL_TABLES), ANALYSIS_NOTES.name]),
        ]

    def _tables(
        self,
        step: str,
        stage_of: Callable[[Run], Stage],
        tables: Sequence[Table],
        deps: Sequence[str],
        *,
        may_fail: bool = False,
        description: str | None = None,
    ) -> dg.AssetsDefinition:
        specs = [
            self._spec(table.name, table.meaning, _GROUP_OF[table.name], deps, "parquet", _column_schema(table))
            for table in tables
        ]
        checks = [
            dg.AssetCheckSpec(SCHEMA_CHECK, asset=spec.key, blocking=True, description="Types, ranges and nulls")
            for spec in specs
        ]
        if may_fail:
            checks.append(dg.AssetCheckSpec(ANSWERED_CHECK, asset=specs[0].key, description="Blocks nothing"))

        def materialise(run: Run, previews: bool) -> Events:
            stage = stage_of(run)
            for table in tables:
                frame = rows_of(stage, table.name)
                metadata: dict[str, Any] = {"dagster/row_count": len(frame), "recomputed": not stage.reused}
                if previews and len(frame):
                    metadata["preview"] = dg.MetadataValue.md(_preview(frame))
                key = self.key(table.name)
                results = [_check(key, SCHEMA_CHECK, stage.faults.get(table.name))]
                if may_fail and table is tables[0]:
                    results.append(_check(key, ANSWERED_CHECK, "\n".join(stage.failures)))
                yield dg.MaterializeResult(asset_key=key, metadata=metadata, check_results=results)

        return self._step(step, specs, materialise, checks, description)

    def _study(self, worksheets: list[str]) -> dg.AssetsDefinition:
        spec = self._spec("study", "The validated settings and worksheets", "worksheets", worksheets)
        return self._step(
            "study", [spec], lambda run, _: [dg.MaterializeResult(metadata={"name": run.study.settings.name})]
        )

    def _evidence(self, measured: list[str]) -> dg.AssetsDefinition:
        door = ["model_files", FITTED_PARAMETERS.name, PARAMETER_LOADINGS.name]
        specs = [
            self._spec("evidence", "The measures and fits, with the questions put to them", "analyses", measured),
            self._spec("model_descriptions", "Every case of every model, bound to its parameters", "models", door),
        ]

        def materialise(run: Run, previews: bool) -> Events:
            models, requirements = run.evidence.models, run.study.settings.requirements
            yield dg.MaterializeResult(asset_key=specs[0].key, metadata={"requirements": len(requirements)})
            cases = sum(len(model.cases) for model in models)
            yield dg.MaterializeResult(asset_key=specs[1].key, metadata={"models": len(models), "cases": cases})

        return self._step("evidence", specs, materialise)

    def _publisher(self, deps: list[str]) -> dg.AssetsDefinition:
        specs = [
            self._spec(asset, meaning, "results", deps if file == DATABASE else ["results_database"], kind)
            for asset, (file, meaning, kind) in _OUTPUTS.items()
        ]

        def materialise(run: Run, previews: bool) -> Events:
            publication = publish(run)
            for asset, (file, *_) in _OUTPUTS.items():
                path = dg.MetadataValue.path(str(run.results.newest(file)))
                metadata: dict[str, Any] = {"path": path, "run_id": publication.run_id, "new_run": publication.is_new}
                yield dg.MaterializeResult(asset_key=self.key(asset), metadata=metadata)

        return self._step("publish", specs, materialise)

    def _spec(
        self,
        asset: str,
        meaning: str,
        group: str,
        deps: Sequence[str],
        kind: str | None = None,
        metadata: Mapping[str, Any] | None = None,
    ) -> dg.AssetSpec:
        return dg.AssetSpec(
            self.key(asset),
            description=meaning,
            group_name=f"{self.name}_{group}",
            deps=[self.key(dep) for dep in deps],
            kinds={kind} if kind else None,
            metadata=metadata,
        )

    def _step(
        self,
        step: str,
        specs: Sequence[dg.AssetSpec],
        materialise: Callable[[Run, bool], Events],
        checks: Sequence[dg.AssetCheckSpec] = (),
        description: str | None = None,
    ) -> dg.AssetsDefinition:
        @dg.multi_asset(
            name=f"{self.name}_{step}",
            description=description,
            specs=specs,
            check_specs=checks,
            required_resource_keys={self.resource},
        )
        def compute(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult]:
            run: Run = getattr(context.resources, self.resource)
            try:
                yield from materialise(run, not context.instance.is_ephemeral)
                return
            except Exception as error:
                run.errors.append(error)
                cause = f"Bad input:\n{error}" if isinstance(error, InputError) else explained(error)
                frames = "".join(traceback.format_tb(error.__traceback__))
            # Raised out here so that Dagster stores none of the underlying exceptions, which may quote a worksheet.
            raise dg.Failure(cause, {"where": frames}, allow_retries=False)

        return compute


_GROUP_OF = {table.name: group for group, tables in GROUPS.items() for table in tables}


def _names(tables: Iterable[Table]) -> list[str]:
    return [table.name for table in tables]


def _check(key: dg.AssetKey, name: str, fault: str | None) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(asset_key=key, check_name=name, passed=not fault, description=fault or None)


def _column_schema(table: Table) -> dict[str, dg.TableSchema]:
    columns = [
        dg.TableColumn(each.name, SQL_TYPES[each.type], each.comment, dg.TableColumnConstraints(not each.required))
        for each in table.columns
    ]
    return {"dagster/column_schema": dg.TableSchema(columns)}


def _preview(frame: pd.DataFrame) -> str:
    """A Markdown table whose text is escaped, so that a cell cannot become a link or an image."""
    head = frame.head(_PREVIEW_ROWS).dropna(axis="columns", how="all").astype(object)

    def line(values: Iterable[Any]) -> str:
        texts = ("" if pd.isna(each) else f"{each:.4g}" if isinstance(each, float) else str(each) for each in values)
        cells = (re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text[:_PREVIEW_LETTERS].split())) for text in texts)
        return f"| {' | '.join(cells)} |"

    return "\n".join([line(head.columns), "|---" * len(head.columns) + "|", *map(line, head.to_numpy())])
