# Read by `dagster dev` in this checkout.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  managed_python_loggers: [manprint]
  python_log_level: WARNING
