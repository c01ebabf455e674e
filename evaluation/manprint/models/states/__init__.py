"""State models and fault trees."""
