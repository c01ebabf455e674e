"""Regressions and distributions, to fitted parameters."""
