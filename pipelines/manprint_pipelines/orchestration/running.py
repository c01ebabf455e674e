"""`manprint run`: the assets, materialised in this process."""

from typing import Any

import dagster as dg
from dagster._core.instance import InstanceType
from dagster._core.launcher.sync_in_memory_run_launcher import SyncInMemoryRunLauncher
from dagster._core.run_coordinator import DefaultRunCoordinator
from dagster._core.storage.event_log import InMemoryEventLogStorage
from dagster._core.storage.noop_compute_log_manager import NoOpComputeLogManager
from dagster._core.storage.root import TemporaryLocalArtifactStorage
from dagster._core.storage.runs import InMemoryRunStorage

from manprint.errors import InputError
from manprint_pipelines.failures import RunError
from manprint_pipelines.orchestration.assets import SCHEMA_CHECK, StudyAssets
from manprint_pipelines.stages.run import Run


def materialise(run: Run) -> None:
    """Raises whatever stopped the run."""
    assets = StudyAssets("study")
    with _unrecorded_instance() as instance:
        result = dg.materialize(
            [*assets.sources(), *assets.steps()],
            resources={assets.resource: run},
            instance=instance,
            run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
            raise_on_error=False,
        )
    if result.success:
        return
    if problems := [problem for error in run.errors if isinstance(error, InputError) for problem in error.problems]:
        raise InputError(problems)
    if run.errors:
        raise run.errors[0]
    faults = [
        f"the table {check.asset_key.path[-1]} failed its check: {check.description}"
        for check in result.get_asset_check_evaluations()
        if check.check_name == SCHEMA_CHECK and not check.passed
    ]
    errors = (event.step_failure_data.error for event in result.get_step_failure_events())
    others = (error.message for error in errors if error and "Interrupt" not in str(error.cls_name))
    raise RunError("\n".join(faults or others) or "the run was interrupted; the stages that were done are kept")


class _NoEventLog(InMemoryEventLogStorage):
    """Nothing reads the events of a run in memory, and storing them is most of Dagster's time."""

    def store_event(self, event: Any) -> None:
        pass

    def get_asset_records(self, asset_keys: Any = None) -> list[Any]:
        return []

    def fetch_observations(self, *query: Any, **options: Any) -> dg.EventRecordsResult:
        return dg.EventRecordsResult(records=[], cursor="", has_more=False)


def _unrecorded_instance() -> dg.DagsterInstance:
    return dg.DagsterInstance(
        InstanceType.EPHEMERAL,
        local_artifact_storage=TemporaryLocalArtifactStorage(),
        run_storage=InMemoryRunStorage(),
        event_storage=_NoEventLog(),
        run_coordinator=DefaultRunCoordinator(),
        compute_log_manager=NoOpComputeLogManager(),
        run_launcher=SyncInMemoryRunLauncher(),
        settings={"telemetry": {"enabled": False}},
    )
