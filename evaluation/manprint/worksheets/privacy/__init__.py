"""Names, social security numbers and birth dates: used in memory, never passed on."""
