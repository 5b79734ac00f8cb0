"""`--export`: writes one file for a link, with no server and no browser."""

import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from explorer.command.output import write_output
from explorer.command.start import Start
from explorer.export import EXPORTS_BY_KIND, Export, Snapshot
from explorer.export.film import FILM_KINDS, film_export
from explorer.results.cache import attempt
from explorer.results.readouts import readouts_for
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.results.sound.upload import rate_offer
from explorer.specs import spec_of
from explorer.state.entry import EntryError, quoted
from explorer.state.lessons import tour_step
from explorer.state.motion import Motion, read_motion
from explorer.state.settings import Settings
from numerics import GaborError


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
    write_output(output, start.inputs, usual, lambda: _content_and_warnings(chosen, start))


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
    return content, [*start.notes, *warnings]


def _warnings(scene: Scene | GaborError, request: Request) -> list[str]:
    if isinstance(scene, GaborError):
        return [f"Warning: {scene}"]
    readouts = None if scene.subject else readouts_for(request.settings.design, scene)
    notes = (*scene.notes, *(readouts.notes if readouts else ()))
    return [*(f"Warning: {text}" for text in scene.problems), *(f"Note: {text}" for text in notes)]
