"""The evaluator's questions."""
