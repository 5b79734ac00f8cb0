"""Points inside long computations at which the caller may let other work run, or give up."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)


@contextmanager
def at_pauses(listener: Callable[[], None]) -> Iterator[None]:
    """Call `listener` between the steps of this thread's work. What it raises ends the work."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def pause() -> None:
    """Only for places where an exception leaves nothing shared half done."""
    if (listener := _listener.get()) is not None:
        listener()
