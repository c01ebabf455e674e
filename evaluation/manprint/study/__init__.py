"""study.yaml and the other YAML files, validated at the door."""
