"""The errors that `sourcesink` raises on purpose. Each message says where, and what to do."""


class SourceSinkError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(SourceSinkError, ValueError):
    """A file, option, formula or scenario cannot be used as it stands."""


class LimitError(InputError):
    """A job is larger than is accepted."""


class ConvergenceError(SourceSinkError, RuntimeError):
    """A search did not settle, so there is no result to report."""
