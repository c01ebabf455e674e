"""Dagster assets, the publisher and the command line."""
