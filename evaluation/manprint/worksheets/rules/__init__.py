"""What must hold within a row, across rows and across sheets."""
