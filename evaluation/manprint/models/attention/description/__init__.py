"""The file of an `attention` model, and the setting by which a fleet names one."""
