"""Field files to `Captures`."""
