"""The sensor that starts a run when a study's files have changed and finished copying."""

import json
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import dagster as dg

from manprint.pipeline.inputs import signature
from manprint.study.operations import OperationSettings

_MOST_SECONDS_BETWEEN_LOOKS = 10
_VERSION, _USERS_OWN = "dagster/data_version", {"dagster/data_version_is_user_provided": "true"}


@dataclass(frozen=True)
class _Watch:
    """The sensor's cursor. Quiet is timed by this machine's clock, since a copy may keep its file's old date."""

    seen: str = ""
    since: float = 0
    started: str = ""


def files_sensor(
    name: str, folder: Path, job: Any, operations: OperationSettings, versions: Callable[[], dict[dg.AssetKey, str]]
) -> dg.SensorDefinition:
    quiet = operations.quiet_seconds

    @dg.sensor(
        name=name,
        job=job,
        description=f"Runs the study once its files have changed and then stayed the same for {quiet} s",
        minimum_interval_seconds=min(quiet, _MOST_SECONDS_BETWEEN_LOOKS),
        default_status=dg.DefaultSensorStatus.RUNNING if operations.watch else dg.DefaultSensorStatus.STOPPED,
    )
    def look(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        watch, files = _Watch(**json.loads(context.cursor or "{}")), signature(folder)
        seen, runs, reason = [], [], None
        if files != watch.seen:
            watch = replace(watch, seen=files, since=time.time())
            # So that the UI shows at once what has gone stale.
            seen = [dg.AssetObservation(key, tags=_USERS_OWN | {_VERSION: each}) for key, each in versions().items()]
        if files == watch.started:
            reason = "The files have not changed."
        elif time.time() - watch.since < quiet:
            reason = "The files have changed and may still be copying."
        else:
            watch, runs = replace(watch, started=files), [dg.RunRequest(run_key=f"{files[:16]}-{watch.since}")]
        context.update_cursor(json.dumps(asdict(watch)))
        return dg.SensorResult(runs, reason, asset_events=seen)

    return look
