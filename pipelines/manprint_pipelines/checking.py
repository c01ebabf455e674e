"""Every problem of a study at once."""

from pathlib import Path

from manprint.analyses.evidence import Evidence
from manprint.pipeline.walk import Walk


def check_study(folder: Path) -> Evidence:
    return Walk(folder).checked
