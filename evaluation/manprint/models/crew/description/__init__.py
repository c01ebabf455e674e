"""The file of a `crew` model."""
