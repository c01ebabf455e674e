"""Worksheets as people typed and saved them, turned into validated tables. Start at `intake.read_study`."""
