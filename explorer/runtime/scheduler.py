"""A cooperative scheduler for the computations of all visitors.

Threads that all run small NumPy calls spend most of their time contending for the GIL, so only
one runs at a time. Short computations run in the order of their arrival, and long ones in the gaps.
A computation can be paused or cancelled only at a checkpoint.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from numerics.pauses import at_pauses

#: Seconds of processor time after which a computation counts as long.
SHORT = 0.25
# Inside one call of the library, a long computation yields after this much processor time.
_SLICE = 0.02
# Seconds without a checkpoint after which the next thread starts too. The running one is then
# inside a large array operation, which releases the GIL.
_LONG_STEP = 0.1
# At each checkpoint a long computation is queued as if it arrived this many seconds later.
_LONG_DELAY = 3


class Superseded(Exception):
    """Raised at a checkpoint of a computation that has been cancelled."""


@dataclass(eq=False)
class Ticket:
    """The handle by which the event loop watches and cancels a computation on another thread."""

    #: The stage that it has reached, as in "the map".
    doing: str = ""
    #: How far a computation of many parts has come, as in "picture 3 of 21".
    progress: str = ""
    cancelled: bool = False
    is_long: bool = False
    #: Whether its main results are out, so that the rest needs no progress bar.
    is_quiet: bool = False
    #: Called on the computation's thread when `is_quiet` is set.
    on_quiet: Callable[[], None] = lambda: None
    #: Its priority, as a time on the monotonic clock. The earliest runs first.
    due: float = 0
    #: Its processor time at the last checkpoint.
    spent: float = 0
    #: Set while its thread may run.
    turn: threading.Event = field(default_factory=threading.Event)

    def cancel(self) -> None:
        """Stop the computation at its next checkpoint, or at once if it is waiting at one."""
        self.cancelled = True
        _queue.withdraw(self)


class _Queue:
    def __init__(self) -> None:
        self.waiting: list[Ticket] = []
        self._running: Ticket | None = None
        self._since = 0.0
        self._lock = threading.RLock()

    def take_turn(self, ticket: Ticket) -> None:
        """Queue the ticket, and block until it is the earliest."""
        ticket.turn.clear()
        with self._lock:
            if ticket.cancelled:
                return
            self.waiting.append(ticket)
            self.leave(ticket)
        while not ticket.turn.wait(_LONG_STEP):
            self.leave(None)

    def withdraw(self, ticket: Ticket) -> None:
        """Take a cancelled ticket out of the queue, and wake its thread so that it can end."""
        with self._lock:
            if ticket in self.waiting:
                self.waiting.remove(ticket)
                ticket.turn.set()

    def leave(self, ticket: Ticket | None) -> None:
        """End the ticket's turn if it is running, and start the earliest if none is."""
        with self._lock:
            if self._running in (ticket, None) or time.monotonic() - self._since > _LONG_STEP:
                first = min(self.waiting, key=lambda t: t.due, default=None)
                self._running, self._since = first, time.monotonic()
                if first is not None:
                    self.waiting.remove(first)
                    first.turn.set()


_queue = _Queue()
_current: ContextVar[Ticket | None] = ContextVar("ticket", default=None)
_on_progress: ContextVar[Callable[[str], None] | None] = ContextVar("on_progress", default=None)


@contextmanager
def running(ticket: Ticket) -> Iterator[None]:
    """Wrap all the work of a new thread in this, so that its checkpoints use the ticket."""
    token = _current.set(ticket)
    ticket.due = began = time.monotonic()

    def pause() -> None:
        # The wall clock is read first, since that is cheaper.
        if ticket.cancelled or (
            time.monotonic() - began > SHORT
            and time.thread_time() > max(SHORT, ticket.spent + _SLICE)
        ):
            checkpoint()

    try:
        _queue.take_turn(ticket)
        with at_pauses(pause):
            yield
    finally:
        _queue.leave(ticket)
        _current.reset(token)


def checkpoint(doing: str = "", *, can_wait: bool = False) -> None:
    """Report what comes next, let others run, and stop if the request was superseded.

    With `can_wait`, the rest of the computation queues with the long ones, and is dropped for a
    newer request.
    """
    if (ticket := _current.get()) is None:
        return
    ticket.doing = doing or ticket.doing
    if can_wait and not ticket.is_quiet:
        ticket.is_quiet = True
        ticket.on_quiet()
    ticket.spent = time.thread_time()
    ticket.is_long |= can_wait or ticket.spent > SHORT
    if ticket.is_long:
        ticket.due = time.monotonic() + _LONG_DELAY
    _queue.take_turn(ticket)
    if ticket.cancelled:
        raise Superseded


def give_way() -> None:
    """Count the computation as long from its next checkpoint, without waiting for SHORT."""
    if (ticket := _current.get()) is not None:
        ticket.is_long = True


def report_progress(text: str) -> None:
    """Say how far the computation has come; "" when it is done."""
    if (listener := _on_progress.get()) is not None:
        listener(text)
    elif (ticket := _current.get()) is not None:
        ticket.progress = text


@contextmanager
def progress_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Inside, reports of progress go to the listener, which may itself report them."""
    outer = _on_progress.get()

    def told(text: str) -> None:
        inner = _on_progress.set(outer)
        try:
            listener(text)
        finally:
            _on_progress.reset(inner)

    token = _on_progress.set(told)
    try:
        yield
    finally:
        _on_progress.reset(token)


def backlog() -> int:
    """How many short computations are waiting."""
    return sum(not ticket.is_long for ticket in list(_queue.waiting))
