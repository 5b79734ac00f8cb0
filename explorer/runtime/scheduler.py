"""Shares the interpreter among the computations of all visitors.

Threads that all do small NumPy steps spend most of their time handing each other Python's lock,
so they run one at a time: short computations in the order they came, long ones in between.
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
# Inside one call of the library, a long computation gives way after this much processor time.
_SLICE = 0.02
# A step this long is inside a large array operation, which frees the lock: others may start.
_LONG_STEP = 0.1
# A long computation waits for short ones that come up to this many seconds after it.
_HANDICAP = 3


class Superseded(Exception):
    """Raised inside a computation that nobody is waiting for any more."""


@dataclass(eq=False)
class Ticket:
    """Lets the page watch and stop a computation on another thread."""

    doing: str = ""
    #: How far a computation of many parts has come, as in "picture 3 of 21".
    progress: str = ""
    cancelled: bool = False
    is_long: bool = False
    #: Whether what is left is a small addition, not worth a progress bar.
    is_quiet: bool = False
    #: Called on the computation's thread when that becomes so.
    on_quiet: Callable[[], None] = lambda: None
    #: The earliest goes first.
    due: float = 0
    #: Its processor time at the last checkpoint.
    spent: float = 0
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
        """Return when it is this ticket's turn, which is at once if it still ranks first."""
        ticket.turn.clear()
        with self._lock:
            if ticket.cancelled:
                return
            self.waiting.append(ticket)
            self.leave(ticket)
        while not ticket.turn.wait(_LONG_STEP):
            self.leave(None)

    def withdraw(self, ticket: Ticket) -> None:
        """Wake the ticket's thread without giving it a turn."""
        with self._lock:
            if ticket in self.waiting:
                self.waiting.remove(ticket)
                ticket.turn.set()

    def leave(self, ticket: Ticket | None) -> None:
        """End the ticket's turn if it has one, and start the first in line if nobody has."""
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
    """For the whole of a new thread: its checkpoints then belong to the ticket."""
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
        ticket.due = time.monotonic() + _HANDICAP
    _queue.take_turn(ticket)
    if ticket.cancelled:
        raise Superseded


def give_way() -> None:
    """The computation is known to be long, so it need not first hold up the short ones."""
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
