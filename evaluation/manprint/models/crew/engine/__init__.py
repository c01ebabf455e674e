"""The crew model's compiled code."""
