"""The errors that a user can mend. The command prints them without a traceback."""


class McesError(Exception):
    """Base of every error that mces raises on purpose."""


class OptionError(McesError, ValueError):
    """An option has an impossible value."""


class InputError(McesError):
    """An input cannot be read, or is not what it should be."""


class OutputError(McesError):
    """A result or a scratch file cannot be written."""


class JobError(McesError):
    """A job did not finish. The same input may succeed another time."""
