"""Decision diagrams: from a Boolean function to its probability, cut sets and success paths."""
