"""Runs one visitor's computations on threads, off the event loop.

`Runner` is for redraws, where a new request replaces the one that waits. `Errands` is for exports,
uploads and searches, none of which may be dropped.
"""

import asyncio
import logging
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from explorer.runtime.scheduler import Superseded, Ticket, checkpoint, running
from numerics import GaborError

#: Seconds after which a job counts as slow: it shows progress, and a newer request cancels it.
PATIENCE = 0.3
# A cancelled job runs on to its next checkpoint, so the threads of one visitor are limited.
_MOST_THREADS = 2
# An errand may hold a whole upload while it waits.
MOST_ERRANDS = 16
_UNEXPECTED = (
    "Something unforeseen went wrong, and the server's log has the details. Undo the last change."
)

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Job:
    work: Callable[[], Iterable[Any]]
    deliver: Callable[[Any], None]
    refuse: Callable[[str], None]
    doing: str = ""
    ticket: Ticket = field(default_factory=Ticket)
    slow: bool = False
    timer: asyncio.TimerHandle | None = None

    @property
    def progress(self) -> str:
        return f": {self.ticket.progress}" if self.ticket.progress else ""


class Runner:
    """Runs one job and keeps the newest waiting. A quick job is finished, so plots follow a drag.

    Call it from the event loop. Every callback comes back through `post`, which is given on that
    loop a function to run where the page may be changed.
    """

    def __init__(
        self, post: Callable[[Callable[[], None]], object], progress: Callable[[str], None]
    ) -> None:
        self._post, self._progress = post, progress
        self._current: _Job | None = None
        self._waiting: deque[_Job] = deque()
        self._threads = 0
        self._status_shown = ""
        self._closed = False

    def submit(
        self,
        work: Callable[[], Iterable[Any]],
        deliver: Callable[[Any], None],
        refuse: Callable[[str], None],
        doing: str = "",
    ) -> None:
        """Deliver each result of `work`, or the message of the GaborError that ends it.

        `doing` names the work while it runs, as in "Exporting the figures".
        """
        self._loop = asyncio.get_running_loop()
        self._enqueue(_Job(work, deliver, refuse, doing))
        self._advance()

    def close(self) -> None:
        self._closed = True
        self.cancel()

    def cancel(self) -> None:
        self._waiting.clear()
        self._cancel_current()

    def _enqueue(self, job: _Job) -> None:
        self._waiting = deque([job])

    def _can_cancel(self, job: _Job) -> bool:
        return job.slow

    def _status(self) -> str:
        job = self._current
        if job is None or not job.slow:
            # The progress line stays between a slow job and the next, or it would flicker.
            return self._status_shown if job or self._waiting else ""
        if job.doing:
            return f"{job.doing}{job.progress}…"
        doing = job.ticket.doing or "the plots"
        return "" if job.ticket.is_quiet else f"Computing {doing}{job.progress}…"

    def _cancel_current(self) -> None:
        if self._current is not None:
            self._current.ticket.cancel()
            if self._current.timer is not None:
                self._current.timer.cancel()
            self._current = None

    def _advance(self) -> None:
        if self._waiting and (self._current is None or self._can_cancel(self._current)):
            self._cancel_current()
            if self._threads < _MOST_THREADS:
                self._start(self._waiting.popleft())
        self._show_status(self._status())

    def _start(self, job: _Job) -> None:
        self._current = job
        self._threads += 1
        job.timer = self._loop.call_later(PATIENCE, self._tick, job)
        # Started later, since it would contend for the GIL while the loop is still answering.
        self._loop.call_soon(threading.Thread(target=self._run, args=(job,), daemon=True).start)

    def _run(self, job: _Job) -> None:
        def send(*call: Any) -> None:
            with suppress(RuntimeError):  # The server has stopped.
                self._loop.call_soon_threadsafe(self._post_call, *call)

        # Sent like a result, so that all results before it are delivered first.
        job.ticket.on_quiet = partial(send, self._mark_slow, job)
        try:
            with running(job.ticket):
                checkpoint()
                for result in job.work():
                    send(self._report, job, job.deliver, result)
                    checkpoint()
        except Superseded:
            pass
        except GaborError as refusal:
            send(self._report, job, job.refuse, str(refusal))
        except Exception:
            _log.exception("A computation failed")
            send(self._report, job, job.refuse, _UNEXPECTED)
        send(self._finish, job)

    def _post_call(self, function: Callable[..., None], *arguments: Any) -> None:
        if not self._closed:
            self._post(partial(function, *arguments))

    def _report(self, job: _Job, callback: Callable[[Any], None], value: Any) -> None:
        if job is self._current:
            callback(value)

    def _tick(self, job: _Job) -> None:
        if job is self._current:
            job.slow = True
            self._show_status(self._status())
            job.timer = self._loop.call_later(PATIENCE, self._tick, job)
            self._advance()

    def _mark_slow(self, job: _Job) -> None:
        job.slow = True
        self._advance()

    def _finish(self, job: _Job) -> None:
        self._threads -= 1
        if job is self._current:
            self._cancel_current()
        self._advance()

    def _show_status(self, doing: str) -> None:
        if doing != self._status_shown:
            self._status_shown = doing
            self._post_call(self._progress, doing)


class Errands(Runner):
    """Exports, uploads and searches: one at a time, in the order asked, and none is dropped."""

    def _enqueue(self, job: _Job) -> None:
        if len(self._waiting) < MOST_ERRANDS:
            self._waiting.append(job)
        else:
            message = f"{MOST_ERRANDS} requests are waiting already. Ask again when they are done."
            self._post_call(job.refuse, message)

    def _can_cancel(self, job: _Job) -> bool:
        return False

    def _status(self) -> str:
        if (job := self._current) is None:
            return ""
        doing = job.doing or (f"Computing {job.ticket.doing}" if job.ticket.doing else "Working")
        doing += job.progress
        return f"{doing}…" + (f" {len(self._waiting)} more waiting." if self._waiting else "")
