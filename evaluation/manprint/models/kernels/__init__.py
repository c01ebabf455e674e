"""What every compiled model shares."""
