"""`--export`: writes one file for a link, with no server and no browser."""

import math
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from threadpoolctl import threadpool_limits

from explorer.command.start import Start
from explorer.command.terminal import progress_line
from explorer.export import EXPORTS_BY_KIND, Export, Snapshot
from explorer.export.film import FILM_KINDS, film_export
from explorer.results.cache import attempt
from explorer.results.readouts import readouts_for
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.results.sound.upload import rate_offer
from explorer.runtime.scheduler import progress_to
from explorer.specs import spec_of
from explorer.state.entry import EntryError, quoted
from explorer.state.lessons import tour_step
from explorer.state.motion import Motion, read_motion
from explorer.state.settings import Settings
from numerics import GaborError

_STANDARD_OUTPUT = Path("-")
#: Other suffixes that suit a format, by its usual one.
_ALSO_CALLED = {".html": (".htm",), ".csv": (".txt",), ".mp4": (".m4v",)}


def export(start: Start, kind: str, output: str | Path, vary: str | None = None) -> None:
    """Write the whole file or nothing. The page's warnings go to standard error."""
    if kind in FILM_KINDS:
        chosen = film_export(kind, _motion(vary, start.settings), math.inf)
    elif kind in EXPORTS_BY_KIND:
        chosen = EXPORTS_BY_KIND[kind]
    else:
        kinds = ", ".join((*EXPORTS_BY_KIND, *FILM_KINDS))
        raise EntryError(f"{quoted(kind)} is not a kind of export. Use {kinds}.")
    usual = chosen.file_name.format(tab=start.settings.tab)
    _check_output(os.fspath(output), start.inputs, usual)
    with threadpool_limits(1), progress_line() as show, progress_to(show):
        content, warnings = _content_and_warnings(chosen, start)
    try:
        _write(Path(output), content)
    except OSError as error:
        raise EntryError(f"Cannot write {output}: {error.strerror}.") from None
    for warning in (*start.notes, *warnings, *_suffix_warning(Path(output), Path(usual).suffix)):
        print(warning, file=sys.stderr)


def _motion(vary: str | None, settings: Settings) -> Motion:
    if vary is not None:
        return read_motion(vary, settings)
    if (step := tour_step(settings)) and step.play:
        return step.play
    raise EntryError("A film needs a setting that moves. Add one, such as --vary L=0:20.")


def _content_and_warnings(export: Export, start: Start) -> tuple[bytes, list[str]]:
    settings = start.settings
    source = settings.tab if export.tab is None else export.tab
    tab = spec_of(source or settings.tab)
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
        # For a pinned design the page uses the first scene, and so must an export.
        return tab.scenes(request) if request.pinned else iter([last_scene(request)])

    request = Request(settings, start.lab, None)
    content = export.write(Snapshot(request, tab.plots, scenes))
    # A film has other settings in each picture, and prints their warnings there.
    is_still = source and export.kind not in FILM_KINDS
    warnings = _warnings(attempt(last_scene, request), request) if is_still else []
    if start.file and source != "sound" and export.kind != "lesson":
        warnings.append(f"Note: this export holds no sound, so {start.file} is not used.")
    if source == "sound" and (offer := rate_offer(start.lab.upload, settings)):
        rate, reason = offer
        warnings.append(
            f"Warning: {start.file} was read at {settings.rate} Hz, but its rate is {rate} Hz, "
            f"{reason}. To use that, add rate={rate} to --link."
        )
    return content, warnings


def _warnings(scene: Scene | GaborError, request: Request) -> list[str]:
    if isinstance(scene, GaborError):
        return [f"Warning: {scene}"]
    readouts = None if scene.subject else readouts_for(request.settings.design, scene)
    notes = (*scene.notes, *(readouts.notes if readouts else ()))
    return [*(f"Warning: {text}" for text in scene.problems), *(f"Note: {text}" for text in notes)]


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
