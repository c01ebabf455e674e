"""From a description to the engine's tables. Every name is resolved here, and a wrong one raises SettingError."""
