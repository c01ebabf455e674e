"""Models: what every kind shares, and a folder for each kind."""
