"""Shares the interpreter among the computations of all visitors.

Threads that all do small NumPy steps spend most of their time handing each other Python's lock,
so they run one at a time: short computations in the order they came, long ones in between.
"""

import itertools
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

#: Seconds of processor time after which a computation counts as long.
SHORT = 0.25
# A step this long is inside a large array operation, which frees the lock: others may start.
_LONG_STEP = 0.1


class Superseded(Exception):
    """Raised inside a computation that nobody is waiting for any more."""


@dataclass(eq=False)
class Ticket:
    """Lets the page watch and stop a computation on another thread."""

    doing: str = ""
    cancelled: bool = False
    is_long: bool = False
    place: int = 0
    resumed: float = 0


class _Queue:
    def __init__(self) -> None:
        self.waiting: list[Ticket] = []
        self.places = itertools.count()
        self._running: Ticket | None = None
        self._changed = threading.Condition()

    def take_turn(self, ticket: Ticket) -> None:
        """Return when it is this ticket's turn, which is at once if it still ranks first."""
        with self._changed:
            self.waiting.append(ticket)
            if self._running is ticket:
                self._running = None
                if not self._is_next(ticket):
                    self._changed.notify_all()
            while not self._is_next(ticket):
                self._changed.wait(_LONG_STEP / 2)
            self.waiting.remove(ticket)
            self._running, ticket.resumed = ticket, time.monotonic()

    def leave(self, ticket: Ticket) -> None:
        with self._changed:
            if self._running is ticket:
                self._running = None
                self._changed.notify_all()

    def _is_next(self, ticket: Ticket) -> bool:
        is_free = self._running is None or time.monotonic() - self._running.resumed > _LONG_STEP
        return is_free and ticket is min(self.waiting, key=lambda t: (t.is_long, t.place))


_queue = _Queue()
_current: ContextVar[Ticket | None] = ContextVar("ticket", default=None)


@contextmanager
def running(ticket: Ticket) -> Iterator[None]:
    """For the whole of a new thread: its checkpoints then belong to the ticket."""
    token = _current.set(ticket)
    ticket.place = next(_queue.places)
    try:
        _queue.take_turn(ticket)
        yield
    finally:
        _queue.leave(ticket)
        _current.reset(token)


def checkpoint(doing: str = "", *, can_wait: bool = False) -> None:
    """Report what comes next, let others run, and stop if the request was superseded.

    With `can_wait`, the rest of the computation queues with the long ones.
    """
    if (ticket := _current.get()) is None:
        return
    ticket.doing = doing or ticket.doing
    ticket.is_long |= can_wait or time.thread_time() > SHORT
    if ticket.is_long:
        ticket.place = next(_queue.places)
    if not ticket.cancelled:
        _queue.take_turn(ticket)
    if ticket.cancelled:
        raise Superseded


def is_crowded() -> bool:
    return bool(_queue.waiting)
