"""What the engine is given: modules, variable orders and the events' numbers."""
