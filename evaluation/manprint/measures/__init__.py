"""P_soldier, E, TCM, TPM, ST, A_M and their intervals."""
