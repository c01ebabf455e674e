"""YAML files read into validated records: what study.yaml and every kind of model share."""
