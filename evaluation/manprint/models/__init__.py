"""Models: one shape, one batch runner and one folder per kind."""
