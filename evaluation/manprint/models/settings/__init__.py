"""What every kind of model is described with: numbers, distributions, expressions and names."""
