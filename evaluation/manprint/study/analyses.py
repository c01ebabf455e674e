"""The `requirements` and `analyses` sections of study.yaml."""

from manprint.study.validation import Record


class Requirement(Record):
    name: str
    measure: str
    condition: str | None = None
    at_least: float | None = None
    at_most: float | None = None


class AnalysisSettings(Record):
    """The questions to answer."""
