"""From a mission's file to numbers."""
