"""A `kind: fleet` file, as records."""
