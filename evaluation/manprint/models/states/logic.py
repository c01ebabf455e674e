from manprint.models.states.description.logic import function_of_events as function_of_events
