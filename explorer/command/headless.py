"""`--export`: a link's file, with no server and no browser."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from threadpoolctl import threadpool_limits

from explorer.command.start import Start
from explorer.export import EXPORTS_BY_KIND, Export, Snapshot
from explorer.results.cache import attempt
from explorer.results.readouts import readouts_for
from explorer.results.scene import Scene
from explorer.session import Request
from explorer.state.entry import EntryError, quoted
from explorer.tabs import TABS
from numerics import GaborError

_STANDARD_OUTPUT = Path("-")


def export(start: Start, kind: str, output: Path) -> None:
    """Write the whole file or nothing. What the page would warn of goes to standard error."""
    if kind not in EXPORTS_BY_KIND:
        raise EntryError(
            f"{quoted(kind)} is not a kind of export. Use {', '.join(EXPORTS_BY_KIND)}."
        )
    _check_output(output, start.file)
    with threadpool_limits(1):
        content, warnings = _made(EXPORTS_BY_KIND[kind], start)
    try:
        _write(output, content)
    except OSError as error:
        raise EntryError(f"Cannot write {output}: {error.strerror}.") from None
    for warning in warnings:
        print(warning, file=sys.stderr)


def _made(export: Export, start: Start) -> tuple[bytes, list[str]]:
    settings = start.settings
    source = settings.tab if export.tab is None else export.tab
    tab = TABS[source or settings.tab]
    if source == "sound" and settings.upload == "yes" and start.file is None:
        raise EntryError(
            "This link was made on an uploaded sound, which no link holds. "
            "Name the file with --input."
        )

    @cache
    def last_scene(request: Request) -> Scene:
        *_, scene = tab.scenes(request)
        return scene

    def scenes(request: Request) -> Iterator[Scene]:
        # Of a pinned design the page, too, takes the first scene.
        return tab.scenes(request) if request.pinned else iter([last_scene(request)])

    request = Request(settings, start.lab, None)
    content = export.write(Snapshot(request, tab.plots, scenes))
    warnings = _warnings(attempt(last_scene, request), request) if source else []
    if start.file and source != "sound":
        warnings.append(f"Note: this export holds no sound, so {start.file} is not used.")
    return content, warnings


def _warnings(scene: Scene | GaborError, request: Request) -> list[str]:
    if isinstance(scene, GaborError):
        return [f"Warning: {scene}"]
    readouts = None if scene.subject else readouts_for(request.settings.design, scene)
    notes = (*scene.notes, *(readouts.notes if readouts else ()))
    return [*(f"Warning: {text}" for text in scene.problems), *(f"Note: {text}" for text in notes)]


def _check_output(output: Path, source: Path | None) -> None:
    """Before the work, which can take a minute."""
    if output == _STANDARD_OUTPUT:
        return
    exists, folder = os.path.exists(output), os.path.dirname(os.path.realpath(output))
    if os.path.isdir(output):
        cause = "it is a folder. Name a file in it"
    elif exists and source and output.samefile(source):
        cause = "it is the input. Choose another name"
    elif not exists and not os.path.isdir(folder):
        cause = f"there is no folder {folder}"
    elif not os.access(output if exists else folder, os.W_OK):
        cause = "permission is denied"
    else:
        return
    raise EntryError(f"Cannot write {output}: {cause}.")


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
