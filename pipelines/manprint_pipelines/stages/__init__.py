"""A study's work in stages, each recomputed only if what it rests on has changed. None of this imports Dagster."""
