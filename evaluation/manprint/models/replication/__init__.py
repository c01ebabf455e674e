"""Replications: the draws of the parameters, where the work runs, and how it is summed up."""
