"""Process-wide settings and signal handlers. Only for a process that serves this app alone."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from bokeh.document import Document
from bokeh.settings import settings
from threadpoolctl import threadpool_limits
from tornado.ioloop import IOLoop

from explorer.runtime.memory import keep_small_arrays
from explorer.serving import internals
from explorer.serving.compression import compress_responses


@cache
def tune() -> None:
    """Set the whole process up for quick answers. Call it after the imports."""
    # The matrices here are many and small, so threaded BLAS is slower.
    threadpool_limits(1)
    # The event loop waits this long for a computing thread after each read and write.
    sys.setswitchinterval(0.0005)
    # What is imported lives as long as the process; skipping it shortens each pause for collection.
    gc.freeze()
    keep_small_arrays()
    internals.skip_bokehs_defaults()
    settings.perform_document_validation = False


def tune_if_alone(document: Document) -> None:
    """Tune the process and compress its responses, if it is `panel serve` with no other app."""
    application = internals.application_serving(document)
    if application and len(application.app_paths) == 1 and _is_panels_command():
        tune()
        compress_responses(application)


def _is_panels_command() -> bool:
    """False for a user's program or notebook that calls `pn.serve`."""
    # Not sys.argv, which Bokeh replaces while it runs an app's script.
    program = Path(getattr(sys.modules["__main__"], "__file__", None) or "")
    if program.name == "__main__.py":
        program = program.parent
    return program.name in ("panel", "panel.exe")


def tie_children() -> Callable[[IOLoop], None]:
    """Call it before forking, and its result in each child, whose loop then ends with the parent.

    The children watch a pipe that only the parent holds open, so they notice even a SIGKILL.
    """
    watched, held = os.pipe()
    line = open(held, "wb")  # noqa: SIM115  It stays open for the parent's whole life.
    for number in (signal.SIGINT, signal.SIGTERM):
        # The parent goes on waiting for its children, and exits after the last.
        signal.signal(number, lambda *_: line.close())

    def follow(loop: IOLoop) -> None:
        line.close()
        loop.add_handler(watched, lambda *_: loop.stop(), IOLoop.READ)

    return follow
