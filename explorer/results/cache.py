"""Stages: cached pure functions. Each call is also a cancellation point for an outdated request."""

import dataclasses
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from explorer.runtime.scheduler import checkpoint
from explorer.state.own_window import OwnWindow, Private
from numerics import GaborError

CACHE_BYTES = 192 * 2**20
#: For the results of one visitor's own window.
OWN_CACHE_BYTES = 64 * 2**20
# What a key, with its window and grid, and the bookkeeping take beside the value.
_ENTRY_BYTES = 8192
_PLAIN = (float, int, str, type(None))

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class _Key:
    """Hashes once, since windows and grids are made of fractions, whose hash is slow."""

    __slots__ = ("_hash", "_parts")

    def __init__(self, *parts: object) -> None:
        self._parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._parts == other._parts


class ByteCache:
    """Drops the least recently used values once their arrays take more than `limit` bytes."""

    def __init__(self, limit: int) -> None:
        self.limit, self.size = limit, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """The value, or None."""
        with self._lock:
            if (entry := self._entries.get(key)) is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def put(self, key: Hashable, value: Any) -> None:
        size = _ENTRY_BYTES + _freeze_and_measure(value)
        with self._lock:
            if key in self._entries or size > self.limit:
                return
            self._entries[key] = value, size
            self.size += size
            while self.size > self.limit:
                self.size -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0


#: Shared by all visitors, so nothing made from an uploaded sound may go through a stage.
cache = ByteCache(CACHE_BYTES)
_scratch: ContextVar[ByteCache | None] = ContextVar("scratch", default=None)


def stage(
    doing: str = "",
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Cache a function of hashable, positional arguments, and its refusals too."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        @wraps(function)
        def cached(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
            key = _Key(cached, args, *kwargs.items())
            if (found := cache.get(key)) is None:
                scratch = _scratch.get()
                store = scratch or _cache_for((*args, *kwargs.values()))
                if store is cache or (found := store.get(key)) is None:
                    checkpoint("" if store is scratch else doing)
                    found = (attempt(function, *args, **kwargs),)
                    store.put(key, found)
            if isinstance(found[0], GaborError):
                raise type(found[0])(*found[0].args)
            return found[0]

        return cached

    return decorate


def summarised(
    key: tuple[Hashable, ...], compute: Callable[[], _Result], scratch: ByteCache
) -> _Result:
    """Cache a small result under `key`, and keep the stages behind it in `scratch` alone.

    The arrays of a thousand designs would otherwise push out every other visitor's results.
    """
    store, hashed = _cache_for(key), _Key(key)
    if (found := store.get(hashed)) is None:
        token = _scratch.set(scratch)
        try:
            store.put(hashed, found := (compute(),))
        finally:
            _scratch.reset(token)
    return found[0]


def is_cached(function: Callable[..., object], *args: Hashable) -> bool:
    return _cache_for(args).get(_Key(function, args)) is not None


def _cache_for(arguments: tuple[object, ...]) -> ByteCache:
    """The shared cache, unless a visitor's own window is among the arguments, however deep."""
    if (owner := _owner_in(arguments)) is None:
        return cache
    results = owner.results = owner.results or ByteCache(OWN_CACHE_BYTES)
    return results


def _owner_in(value: object) -> OwnWindow | None:
    if isinstance(value, Private | OwnWindow):
        return value.owner if isinstance(value, Private) else value
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = tuple(getattr(value, field.name) for field in dataclasses.fields(value))
    return next(filter(None, map(_owner_in, value)), None) if isinstance(value, tuple) else None


def attempt(
    function: Callable[_Arguments, _Result], *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> _Result | GaborError:
    """The result, or the refusal as a value. It has no traceback, which would pin arrays."""
    try:
        return function(*args, **kwargs)
    except GaborError as refusal:
        return type(refusal)(*refusal.args)


def _freeze_and_measure(value: Any) -> int:
    # An own window is counted by no cache: it outlives its results, and leads back to them.
    if isinstance(value, (*_PLAIN, Private, OwnWindow)):
        return sys.getsizeof(value)
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
        return max(value.nbytes, getattr(value.base, "nbytes", 0)) + 128
    if isinstance(value, (tuple, list)):
        return sys.getsizeof(value) + sum(map(_freeze_and_measure, value))
    if isinstance(value, (dict, Mapping)):
        return sys.getsizeof(value) + sum(map(_freeze_and_measure, value.values()))
    if dataclasses.is_dataclass(value):
        return _freeze_and_measure(vars(value))
    return sys.getsizeof(value)
