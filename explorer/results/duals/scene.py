"""The Duals tab's results."""

from collections.abc import Iterator

from explorer.results.cache import attempt
from explorer.results.curves import most_points
from explorer.results.duals import cut_error, decay, reconstruction, shapes
from explorer.results.duals.window import periodised_drawing, window_drawing
from explorer.results.scene import Note, Scene
from explorer.results.system import DUAL_NAMES as DUAL_NAMES
from explorer.results.system import System, system_of
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings

_LTFAT = Note(
    "LTFAT cuts a narrower section than the paper describes. For the paper's example that gives "
    "the printed distance of 7e-8, where the described section gives 4.0e-9.",
    "section",
)


def compute(settings: Settings) -> Iterator[Scene]:
    system, most = system_of(settings.design), most_points(settings)
    found = attempt(system_of, settings.pin) if settings.pin else None
    pinned = found if isinstance(found, System) else None
    wrapped = settings.axis == "period"
    drawings = {
        "window": periodised_drawing(system, most) if wrapped else window_drawing(system.window),
        **shapes.drawings(system, pinned, settings),
        **reconstruction.drawings(
            system,
            settings.signal,
            most,
            with_cut=settings.show_cut == "yes",
            as_mosaic=settings.mosaic == "yes",
        ),
    }
    notes = (*system.notes, *([_LTFAT] if system.design.rule == "ltfat" else []))
    only_cuts = system.only_cuts or (pinned is not None and pinned.only_cuts)
    for drawing in [cut_error.drawing(system, pinned)] if only_cuts else decay.drawings(system):
        yield Scene({**drawings, "decay": drawing}, system.problems, notes)


def needed_L(settings: Settings) -> int:
    """Find the smallest L that meets the tolerance, for γ_L or else for the cut γ°."""
    if FAMILIES[settings.family].why_no_compact:
        return cut_error.smallest_L(system_of(settings.design), float(settings.tolerance))
    return decay.smallest_L(settings)


def search(settings: Settings) -> tuple[int, str]:
    """Return `needed_L`, and a sentence that states it."""
    L, system, tolerance = needed_L(settings), system_of(settings.design), float(settings.tolerance)
    measure = "a reconstruction error" if system.only_cuts else "‖γ_L − γ°‖"
    if not system.only_cuts and decay.seems_met_before(system, L, tolerance):
        return L, (
            f"L = {L} is the smallest found with {measure} ≤ {tolerance:g}. The curve "
            "gets there sooner, but only where γ_L has lost too many digits to be trusted."
        )
    return L, f"L = {L} is the smallest with {measure} ≤ {tolerance:g}."
