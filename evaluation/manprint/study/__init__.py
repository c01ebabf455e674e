"""study.yaml, validated at the door."""
