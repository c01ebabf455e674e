"""The worksheets, each with its form and its rules. `worksheets.registry` lists them."""
