"""The command's terminal: Ctrl+C, encodings that lack our symbols, and a line of progress.

This imports only the standard library, since it is in use before the slow imports begin.
"""

import codecs
import io
import signal
import sys
import threading
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# The least seconds between two lines of progress in a notebook.
_REFRESH = 0.1
_ERROR_HANDLER = "gabor-spelled-out"
_SPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("·×", "*"),
    **dict(zip("≤≥≠≈→←", ("<=", ">=", "!=", "~", "->", "<-"), strict=True)),
    **dict(zip("∞√‖⟨⟩÷±", ("inf", "sqrt", "||", "<", ">", "/", "+-"), strict=True)),
    **{"’": "'", "°": "^o", "²": "^2", "½": "1/2", "λ": "lambda", "∈": "in", "Σ": "sum"},
}


@contextmanager
def quiet_interrupt() -> Iterator[None]:
    """Ctrl+C ends the command with status 130 and no traceback.

    During an import, a compiled library may turn the KeyboardInterrupt into another error.
    """
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except (KeyboardInterrupt, Exception) as error:
        if interrupted or isinstance(error, KeyboardInterrupt):
            sys.exit(130)
        raise
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def spell_out_symbols() -> None:
    """Where the output's encoding has no α or ℝ, as on Windows, write alpha and R."""
    codecs.register_error(_ERROR_HANDLER, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and codecs.lookup(stream.encoding).name != "utf-8":
            stream.reconfigure(errors=_ERROR_HANDLER)


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    symbols = error.object[error.start : error.end].replace("αβ", "α*β")
    return "".join(map(_spelling, symbols)), error.end


def _spelling(symbol: str) -> str:
    if symbol in _SPELLINGS:
        return _SPELLINGS[symbol]
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if "CAPITAL" in name else letter.lower()
    # This turns ℝ into R and ₂ into 2. What is left, as in a file's name, is escaped.
    plain = unicodedata.normalize("NFKC", symbol)
    return plain.encode("ascii", "backslashreplace").decode()


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Gives a function that rewrites one line of standard error. In a log it writes nothing."""
    is_notebook = "ipykernel" in sys.modules
    # A notebook keeps its output, so a short run writes nothing there.
    shown, due = "", time.monotonic() + is_notebook

    def show(text: str) -> None:
        nonlocal shown, due
        is_due = text != shown and (not text or time.monotonic() >= due)
        if is_due and (is_notebook or sys.stderr.isatty()):
            print(f"\r{' ' * len(shown)}\r{text}", end="", file=sys.stderr, flush=True)
            shown, due = text, time.monotonic() + _REFRESH * is_notebook

    try:
        yield show
    finally:
        show("")
