"""The `reading` section of study.yaml."""

from manprint.study.validation import Record


class ReadingSettings(Record):
    """How to read cells that could mean two things."""
