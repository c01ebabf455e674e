"""The module that `manprint serve` has Dagster load."""

import json
import os

from manprint_pipelines.orchestration.definitions import standalone_definitions
from manprint_pipelines.orchestration.services import SERVED

defs = standalone_definitions(**json.loads(os.environ[SERVED]))
