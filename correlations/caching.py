"""Values that are worked out once for each object that never changes."""

import functools
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar, TypeVarTuple

__all__ = ["cached_by_identity", "cached_property"]

_Arguments = TypeVarTuple("_Arguments")
_Value = TypeVar("_Value")
_MOST_KEPT = 256

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        """As in Python 3.12. That of 3.11 takes a lock, and so 2.5 times as long on the first reading."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value


def cached_by_identity(function: Callable[[*_Arguments], _Value]) -> Callable[[*_Arguments], _Value]:
    """As `functools.cache`, for frozen arguments that are slow to compare: only the same objects match.

    >>> total, flows = cached_by_identity(lambda parts: [sum(parts)]), (1, 2)
    >>> total(flows) is total(flows), total(flows) is total(tuple([1, 2]))
    (True, False)
    """
    # The arguments are kept too, so that no other object can take their id.
    kept: dict[tuple[int, ...], tuple[_Value, object]] = {}

    @functools.wraps(function)
    def cached(*arguments: *_Arguments) -> _Value:
        key = tuple(map(id, arguments))
        if (found := kept.get(key)) is None:
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            found = kept[key] = function(*arguments), arguments
        return found[0]

    return cached
