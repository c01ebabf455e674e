"""A study's stages as assets: one for each table and each model, with versions, checks and the files behind them."""

import re
import traceback
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import dagster as dg

from manprint.digests import computation_digest, digest
from manprint.errors import InputError
from manprint.models.loading.outlines import ModelOutline, model_outlines
from manprint.pipeline.inputs import Inputs, has_worksheets
from manprint.pipeline.stages import EVIDENCE, STUDY_YAML, WORKSHEET_FILES, Stage, all_stages
from manprint.pipeline.walk import StageResult
from manprint_pipelines.failures import explained
from manprint_pipelines.freshness import code_digest
from manprint_pipelines.orchestration.metadata import column_schema, table_metadata
from manprint_pipelines.publishing import publish
from manprint_pipelines.results_folder import DATABASE, REPORT, WORKBOOK
from manprint_pipelines.run import Run
from manprint_pipelines.store import table_digests

SCHEMA_CHECK, ANSWERED_CHECK = "fits_its_declaration", "gave_an_answer"
_VERSION_LETTERS = 16
_OUTPUTS = {
    "results_database": (DATABASE, "Every table, for this run and for those before it", "duckdb"),
    "report": (REPORT, "The evaluator's report, drawn from the database", "html"),
    "workbook": (WORKBOOK, "The handbook's forms with live formulas, drawn from the database", "excel"),
}
Events = Iterable[dg.MaterializeResult]


class StudyAssets:
    """`name` leads every key, so that several studies can share a deployment."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.resource, self.folder = name, f"run_of_{name}", folder
        self._models = outlines_in(folder)

    def run_request(self, run_key: str | None = None) -> dg.RunRequest:
        """Once a model has come or gone, the steps are out of date. The results bring along all that they need."""
        is_current = outlines_in(self.folder) == self._models
        return dg.RunRequest(run_key, asset_selection=None if is_current else list(map(self.key, _OUTPUTS)))

    def key(self, asset: str) -> dg.AssetKey:
        plain = identifier(asset)
        rivals = {name for model in self._models for name in (model.stage_name, model.source_name)} - {asset}
        return dg.AssetKey([self.name, f"{plain}_{digest(asset)[:6]}" if plain in map(identifier, rivals) else plain])

    def source_versions(self) -> dict[dg.AssetKey, str]:
        """From the content of the files as they are now."""
        inputs = Inputs.of(self.folder)
        versions = {STUDY_YAML: inputs.digest("settings"), WORKSHEET_FILES: inputs.digest("worksheet")}
        versions |= {
            each.source_name: inputs.model_digest(self.folder, each.file) for each in self._models if each.file
        }
        return {self.key(name): version[:_VERSION_LETTERS] for name, version in versions.items()}

    def definitions(self) -> list[dg.AssetsDefinition]:
        stages = [stage for stage in all_stages(self._models) if stage.needs]  # none for a kind that the study lacks
        needed = {name for stage in stages for name in stage.needs}
        last = [table.name for stage in stages for table in stage.tables if table.name not in needed]
        return [self._sources(), *map(self._stage, stages), self._publisher(last)]

    def _sources(self) -> dg.AssetsDefinition:
        meanings = {
            STUDY_YAML: "The study's settings",
            WORKSHEET_FILES: "The worksheets as they were typed. They are read in place and never stored or previewed",
        } | {each.source_name: "The model's file, and those that it names" for each in self._models if each.file}
        specs = [self._spec(name, meaning, "files") for name, meaning in meanings.items()]

        @dg.multi_observable_source_asset(name=f"{self.name}_observe_files", specs=specs, can_subset=True)
        def observe(context: dg.AssetExecutionContext) -> Iterator[dg.ObserveResult]:
            for key, version in self.source_versions().items():
                if key in context.selected_asset_keys:
                    yield dg.ObserveResult(asset_key=key, data_version=dg.DataVersion(version))

        return observe

    def _stage(self, stage: Stage) -> dg.AssetsDefinition:
        spec = partial(self._spec, group=stage.group, deps=stage.needs, version=computation_digest())
        specs = [
            spec(each.name, each.meaning, kinds={"parquet"}, metadata=column_schema(each)) for each in stage.tables
        ]
        checks = [
            dg.AssetCheckSpec(SCHEMA_CHECK, asset=each.key, blocking=True, description="Types, ranges and nulls")
            for each in specs
        ]
        specs = specs or [spec(stage.name, stage.meaning)]
        if stage.stand_in:
            checks.append(dg.AssetCheckSpec(ANSWERED_CHECK, asset=specs[0].key, description="Blocks nothing"))
        return self._step(stage.name, specs, partial(self._materialise, stage), checks, stage.meaning)

    def _materialise(self, stage: Stage, run: Run) -> Events:
        # A model may have been changed or removed since these definitions were loaded.
        now = next((each for each in run.stages if each.name == stage.name), None) if stage.stand_in else stage
        result = run.result(now) if now else StageResult({})
        answered = [(ANSWERED_CHECK, result.failure)] if stage.stand_in else []
        digests = result.digests or table_digests(result.tables)
        if not stage.tables:
            # A gate has no rows of its own, and changes with the files that it stands for.
            version = result.digest if stage.adds_to else run.inputs.digest("settings", "worksheet")
            yield self._event(stage.name, version, {"recomputed": not result.reused}, answered)
        for table in stage.tables:
            metadata = table_metadata(table.name, result.tables.get(table.name)) | {"recomputed": not result.reused}
            checks = [(SCHEMA_CHECK, result.faults.get(table.name)), *(answered if table is stage.tables[0] else [])]
            yield self._event(table.name, digests.get(table.name, result.digest), metadata, checks)

    def _publisher(self, deps: list[str]) -> dg.AssetsDefinition:
        specs = [
            self._spec(
                asset,
                meaning,
                "results",
                deps if file == DATABASE else ["results_database"],
                code_digest(),
                kinds={kind},
            )
            for asset, (file, meaning, kind) in _OUTPUTS.items()
        ]

        def materialise(run: Run) -> Events:
            publication = publish(run)
            for asset, (file, *_) in _OUTPUTS.items():
                path = dg.MetadataValue.path(str(run.results.newest(file)))
                metadata = {"path": path, "run_id": publication.run_id, "new_run": publication.is_new}
                yield self._event(asset, digest(run.inputs.digest(), publication.run_id), metadata)

        return self._step("publish", specs, materialise)

    def _spec(
        self, asset: str, meaning: str, group: str, deps: Sequence[str] = (), version: str | None = None, **others: Any
    ) -> dg.AssetSpec:
        return dg.AssetSpec(
            self.key(asset),
            description=meaning,
            group_name=f"{self.name}_{group}",
            deps=[self.key(dep) for dep in deps],
            code_version=version and version[:_VERSION_LETTERS],
            **others,
        )

    def _event(
        self, asset: str, version: str, metadata: dict[str, Any], checks: Sequence[tuple[str, str | None]] = ()
    ) -> dg.MaterializeResult:
        key = self.key(asset)
        return dg.MaterializeResult(
            asset_key=key,
            data_version=dg.DataVersion(version[:_VERSION_LETTERS]),
            metadata=metadata,
            check_results=[
                dg.AssetCheckResult(asset_key=key, check_name=name, passed=not fault, description=fault)
                for name, fault in checks
            ],
        )

    def _step(
        self,
        step: str,
        specs: Sequence[dg.AssetSpec],
        materialise: Callable[[Run], Events],
        checks: Sequence[dg.AssetCheckSpec] = (),
        description: str | None = None,
    ) -> dg.AssetsDefinition:
        @dg.multi_asset(
            name="__".join(self.key(step).path),
            description=description,
            specs=specs,
            check_specs=checks,
            required_resource_keys={self.resource},
        )
        def compute(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult]:
            run: Run = getattr(context.resources, self.resource)
            try:
                yield from materialise(run)
                return
            except Exception as error:
                met = _every_problem(run, error) if isinstance(error, InputError) else error
                run.record_error(met)
                cause = f"Bad input:\n{met}" if isinstance(met, InputError) else explained(met)
                frames = "".join(traceback.format_tb(error.__traceback__))
            # Raised out here so that Dagster stores none of the underlying exceptions, which may quote a worksheet.
            raise dg.Failure(cause, {"where": frames}, allow_retries=False)

        return compute


def outlines_in(folder: Path) -> list[ModelOutline]:
    return model_outlines(folder, has_worksheets=has_worksheets(folder))


def _every_problem(run: Run, met: InputError) -> InputError:
    with suppress(Exception):
        try:
            run.result(EVIDENCE)
        except InputError as error:
            return error
    return met


def identifier(name: str) -> str:
    """Dagster's names take ASCII letters, digits and underscores alone."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "_", plain.lower()).strip("_") or "study"
