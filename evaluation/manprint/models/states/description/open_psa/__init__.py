"""Fault trees in the Open-PSA Model Exchange Format, as the content of a `kind: states` file."""

from manprint.models.states.description.open_psa.reading import read_open_psa as read_open_psa
from manprint.models.states.description.open_psa.reading import with_fault_trees as with_fault_trees
