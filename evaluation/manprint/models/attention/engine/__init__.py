"""The attention model's compiled code."""
