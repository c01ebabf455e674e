"""The `operations` section of study.yaml."""

from manprint.study.validation import Record


class OperationSettings(Record):
    """When and where the study runs."""
