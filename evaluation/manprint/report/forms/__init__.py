"""The handbook's forms as sheets of cells and formulas."""
