"""Dagster: assets, checks, schedules, sensors and the server."""
