"""`--output`: checks the name, and writes the whole file or nothing."""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from threadpoolctl import threadpool_limits

from explorer.command.terminal import progress_line
from explorer.runtime.scheduler import progress_to
from explorer.state.entry import EntryError

_STANDARD_OUTPUT = Path("-")
#: Other suffixes that suit a format, by its usual one.
_ALSO_CALLED = {".html": (".htm",), ".csv": (".txt",), ".mp4": (".m4v",)}


def write_output(
    output: str | Path,
    inputs: Mapping[str, Path],
    usual: str,
    make: Callable[[], tuple[bytes, list[str]]],
) -> None:
    """`make` gives the content and the warnings. `usual` is the file's name on the page."""
    _check_output(os.fspath(output), inputs, usual)
    with threadpool_limits(1), progress_line() as show, progress_to(show):
        content, warnings = make()
    try:
        _write(Path(output), content)
    except OSError as error:
        raise EntryError(f"Cannot write {output}: {error.strerror}.") from None
    for warning in (*warnings, *_suffix_warning(Path(output), Path(usual).suffix)):
        print(warning, file=sys.stderr)


def _suffix_warning(output: Path, usual: str) -> list[str]:
    if output.suffix.lower() in ("", usual, *_ALSO_CALLED.get(usual, ())):
        return []
    return [
        f"Warning: {output} is a {usual} file, as --export asks, although its name ends in "
        f"{output.suffix}. Name it {output.with_suffix(usual).name}, or choose another --export."
    ]


def _check_output(name: str, inputs: Mapping[str, Path], usual: str) -> None:
    """Refuse a bad name before the export is computed, which can take a minute."""
    output = Path(name)
    if output == _STANDARD_OUTPUT:
        return
    exists, folder = os.path.exists(output), os.path.dirname(os.path.realpath(output))
    read = [option for option, path in inputs.items() if exists and output.samefile(path)]
    # Path drops a final slash, which is what says that a folder is meant.
    if os.path.isdir(output) or os.path.basename(name) in ("", os.curdir):
        cause = f"it is a folder. Name a file, such as {output / usual}"
    elif read:
        cause = f"it is the input given with {read[0]}. Choose another name"
    elif not exists and not os.path.isdir(folder):
        cause = f"there is no folder {folder}"
    elif not os.access(output if exists else folder, os.W_OK):
        cause = "permission is denied"
    else:
        return
    raise EntryError(f"Cannot write {name or os.curdir}: {cause}.")


def _write(output: Path, content: bytes) -> None:
    if output == _STANDARD_OUTPUT:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    elif output.exists() and not output.is_file():
        output.write_bytes(content)
    else:
        # Written beside it and then moved, so that a full disk leaves an older file whole.
        target = Path(os.path.realpath(output))
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".gabor-") as folder:
            (draft := Path(folder, "draft")).write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
