"""The report's sections. Each is a function from the results to blocks."""
