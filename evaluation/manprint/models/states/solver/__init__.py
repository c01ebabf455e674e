"""From decision diagrams to results and detail tables."""
