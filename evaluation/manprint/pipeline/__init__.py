"""The stages from a study's files to its tables, which the library, the commands and Dagster's assets all walk."""
