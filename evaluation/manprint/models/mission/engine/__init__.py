"""The compiled parts of the mission model, and the records that they read."""
