"""Every analysis, and the check of what study.yaml asks of them."""

from manprint.analyses.shape import Analysis, Evidence

ANALYSES: tuple[Analysis, ...] = ()


def check_analyses(evidence: Evidence) -> None:
    """Raises InputError for every name in `requirements` and `analyses` that the study lacks. Solves no model."""
