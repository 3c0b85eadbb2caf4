"""The command line. It holds no science, and imports none until a command runs."""

from sourcesink.cli import field, scenarios
from sourcesink.cli.core import main

__all__ = ["field", "main", "scenarios"]
