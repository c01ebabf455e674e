"""Cells as people typed them, to validated frames."""
