"""Work off the event loop: redraws, where the newest wins, and errands, which all get done."""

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

#: Work that takes longer shows progress, and is dropped for a newer request.
PATIENCE = 0.3
# Dropped work runs on to its next checkpoint; this bounds how much of it one visitor can pile up.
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
    """Quick work always finishes, so that plots follow a drag; only the latest request waits.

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
        self._said = ""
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
        self._admit(_Job(work, deliver, refuse, doing))
        self._advance()

    def close(self) -> None:
        self._closed = True
        self._waiting.clear()
        self._drop_current()

    def _admit(self, job: _Job) -> None:
        self._waiting = deque([job])

    def _gives_way(self, job: _Job) -> bool:
        return job.slow

    def _status(self) -> str:
        job = self._current
        if job is None or not job.slow:
            # A request that follows slow work keeps its line, which would otherwise flicker.
            return self._said if job or self._waiting else ""
        if job.doing:
            return f"{job.doing}{job.progress}…"
        return "" if job.ticket.is_quiet else f"Computing {job.ticket.doing or 'the plots'}…"

    def _drop_current(self) -> None:
        if self._current is not None:
            self._current.ticket.cancel()
            if self._current.timer is not None:
                self._current.timer.cancel()
            self._current = None

    def _advance(self) -> None:
        if self._waiting and (self._current is None or self._gives_way(self._current)):
            self._drop_current()
            if self._threads < _MOST_THREADS:
                self._start(self._waiting.popleft())
        self._say(self._status())

    def _start(self, job: _Job) -> None:
        self._current = job
        self._threads += 1
        job.timer = self._loop.call_later(PATIENCE, self._tick, job)
        # Not at once: it would only fight the loop, which is still answering, for Python's lock.
        self._loop.call_soon(threading.Thread(target=self._run, args=(job,), daemon=True).start)

    def _run(self, job: _Job) -> None:
        def send(*call: Any) -> None:
            with suppress(RuntimeError):  # The server has stopped.
                self._loop.call_soon_threadsafe(self._later, *call)

        # Sent like a result, so that all results before it are delivered first.
        job.ticket.on_quiet = partial(send, self._let_give_way, job)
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

    def _later(self, function: Callable[..., None], *arguments: Any) -> None:
        if not self._closed:
            self._post(partial(function, *arguments))

    def _report(self, job: _Job, callback: Callable[[Any], None], value: Any) -> None:
        if job is self._current:
            callback(value)

    def _tick(self, job: _Job) -> None:
        if job is self._current:
            job.slow = True
            self._say(self._status())
            job.timer = self._loop.call_later(PATIENCE, self._tick, job)
            self._advance()

    def _let_give_way(self, job: _Job) -> None:
        job.slow = True
        self._advance()

    def _finish(self, job: _Job) -> None:
        self._threads -= 1
        if job is self._current:
            self._drop_current()
        self._advance()

    def _say(self, doing: str) -> None:
        if doing != self._said:
            self._said = doing
            self._later(self._progress, doing)


class Errands(Runner):
    """Exports, uploads and searches: one at a time, in the order asked, and none is dropped."""

    def _admit(self, job: _Job) -> None:
        if len(self._waiting) < MOST_ERRANDS:
            self._waiting.append(job)
        else:
            message = f"{MOST_ERRANDS} requests are waiting already. Ask again when they are done."
            self._later(job.refuse, message)

    def _gives_way(self, job: _Job) -> bool:
        return False

    def _status(self) -> str:
        if (job := self._current) is None:
            return ""
        doing = job.doing or (f"Computing {job.ticket.doing}" if job.ticket.doing else "Working")
        doing += job.progress
        return f"{doing}…" + (f" {len(self._waiting)} more waiting." if self._waiting else "")
