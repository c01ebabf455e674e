"""Which worksheet a grid holds, and where its headers and data are."""
