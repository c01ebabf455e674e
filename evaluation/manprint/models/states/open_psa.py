from manprint.models.states.description.open_psa import read_open_psa as read_open_psa
