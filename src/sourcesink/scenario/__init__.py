"""Scenarios: the schema, its checks, reading from TOML, and the presets."""
