"""From the log of scored incidents to mean times between failures, repair times, trends and lives."""
