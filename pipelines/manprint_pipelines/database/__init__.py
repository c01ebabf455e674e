"""results.duckdb: its format, its one writer and its readers."""
