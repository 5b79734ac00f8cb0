"""`--export`: writes one file for a link, with no server and no browser."""

import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from explorer.command.output import write_output
from explorer.command.sound import rate_warnings, without_upload
from explorer.command.start import Start
from explorer.export import BANK_KINDS, EXPORTS_BY_KIND, Export, Snapshot, export_for
from explorer.export.film import FILM_KINDS, film_export
from explorer.results.cache import attempt
from explorer.results.readouts import readouts_for
from explorer.results.redraw import Request
from explorer.results.scene import Note, Scene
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
        chosen = export_for(kind, Path(output).suffix)
    else:
        kinds = ", ".join((*EXPORTS_BY_KIND, *FILM_KINDS, "table"))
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
    source = start.settings.tab if export.tab is None else export.tab
    tab, notes = spec_of(source or start.settings.tab), []
    if source == "sound" and start.settings.upload == "yes" and start.file is None:
        start, note = without_upload(start, export.kind in BANK_KINDS)
        notes.append(note)
    settings = start.settings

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
    if source == "sound":
        warnings += rate_warnings(start)
    if source == "duals" and settings.tab == "sound":
        warnings.append(
            "Warning: this export is on the Duals tab's grid, not at the Sound tab's hop and M. "
            "For the bank, use --export bank with an --output that ends in .npz, .mat or .csv, "
            "or --export bank-script."
        )
    return content, [*notes, *warnings]


def _warnings(scene: Scene | GaborError, request: Request) -> list[str]:
    if isinstance(scene, GaborError):
        return [f"Warning: {scene}"]
    readouts = None if scene.subject else readouts_for(request.settings.design, scene)
    notes = (*scene.notes, *(readouts.notes if readouts else ()))
    problems = (
        f"{'Note' if Note.of(text, 'problem').gravity == 'remark' else 'Warning'}: {text}"
        for text in scene.problems
    )
    return [*problems, *(f"Note: {text}" for text in notes)]
