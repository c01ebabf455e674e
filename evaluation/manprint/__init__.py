"""Effectiveness and availability of systems with their operators and maintainers counted in."""

__version__ = "0.1.0"
