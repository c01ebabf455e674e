"""From a model file, and those that it names, to validated cases."""
