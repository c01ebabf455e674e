"""A `kind: states` file or an Open-PSA file, checked and traced back to Boolean functions of its events."""

from manprint.models.states.description.model import StateModel as StateModel
