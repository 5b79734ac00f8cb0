"""Controls when glibc's malloc returns freed memory to the system. Elsewhere it does nothing."""

import asyncio
import ctypes
import sys
from contextlib import suppress

# Panel collects a closed page's garbage five to ten seconds after the last one has closed.
_AFTER_COLLECTION = 11
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def keep_small_arrays() -> None:
    """Keep a few freed megabytes for reuse, which saves page faults. It is process-wide."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            set_option = ctypes.CDLL(None).mallopt
            set_option(_M_MMAP_THRESHOLD, 8 * 2**20)
            set_option(_M_TRIM_THRESHOLD, 16 * 2**20)


def release_soon() -> None:
    """Hand back the memory of a closed tab. Call it from the event loop."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            trim = ctypes.CDLL(None).malloc_trim
            asyncio.get_running_loop().call_later(_AFTER_COLLECTION, trim, 0)
