"""The library's public functions, and the results that they return."""
