"""The example studies, for `dagster dev` in a checkout."""

from manprint.shipped import EXAMPLE_STUDIES
from manprint.study.settings import STUDY_FILE
from manprint_pipelines.orchestration.definitions import standalone_definitions

defs = standalone_definitions(sorted(path.parent for path in EXAMPLE_STUDIES.glob(f"*/{STUDY_FILE}")))
