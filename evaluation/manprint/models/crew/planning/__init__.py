"""From a crew file to the records that the engine reads."""
