"""The file of a `mission` model."""
