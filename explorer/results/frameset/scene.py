"""The Frame set tab: B/A and what is proved over the plane of lattices, in finer passes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numerics
from explorer.results.cache import attempt, is_cached, stage
from explorer.results.duals.window import window_drawing
from explorer.results.frameset.cells import cells, joined, named, status
from explorer.results.frameset.click import lattice_at as lattice_at
from explorer.results.frameset.marks import estimated_curves, proved_curves, regions
from explorer.results.frameset.plane import Plane
from explorer.results.scene import Columns, Drawing, Scene, Zoom, points, readable
from explorer.runtime.scheduler import checkpoint
from explorer.state.settings import Design, Settings
from numerics import GaborError, Lattice, Window
from numerics.frame_set.estimates import LARGE_BLOCK

#: Cells across, for each pass.
PASSES = (18, 90)
#: Fewer when zoomed in, where the lattices have larger blocks.
_ZOOMED_PASSES, _CLOSE_PASSES = (15, 45), (8, 20)
# An estimate of B/A this large may be a search that stopped just short of a zero.
_NEARLY_NONE = 1e12
_FAILURES = ("slits", "slits_alone", "found", "found_alone")


def compute(settings: Settings, zoom: Zoom | None) -> Iterator[Scene]:
    window, plane, home = settings.window(), Plane.of(settings, zoom), Plane.of(settings)
    lattice = Lattice(settings.alpha, settings.beta)
    markers = {"current": settings, **({"pin": settings.pin} if settings.pin else {})}
    # Where one theorem covers the whole map, the caption says so and no shading is needed.
    theorem = regions(window, home).theorem
    shading = {
        k: v for k, v in regions(window, plane).layers.items() if k != "frame" or not theorem
    }

    def scene(layers: Mapping[str, Columns], finding: str) -> Scene:
        layers = {**layers, **shading, **{k: _marker(plane, d) for k, d in markers.items()}}
        drawing = Drawing(layers, home.x, home.y, finding, axis_labels=plane.labels)
        worded = replace(drawing, caption=_caption(theorem, drawing), labels=_labels(drawing))
        return Scene({"map": worded, "shape": window_drawing(window)})

    # The sharpest picture that is cached comes at once, so a slider never blurs the map.
    height = plane.densities[1] - plane.densities[0]
    sizes = PASSES if height > 0.8 else _ZOOMED_PASSES if height > 0.01 else _CLOSE_PASSES
    pictures = [
        (window, plane, sizes[0], ()),
        (window, plane, sizes[0], (proved_curves,)),
        (window, plane, sizes[-1], (proved_curves,)),
        (window, plane, sizes[-1], (proved_curves, estimated_curves)),
    ]
    done = max((i for i, steps in enumerate(pictures) if is_cached(_picture, *steps)), default=0)
    layers = _picture(*pictures[done])
    if not is_cached(describe, window, lattice, False):
        if not done:
            yield scene(layers, f"At {named(lattice)}: {status(window.verdict(lattice))}.")
        if lattice.density.numerator > LARGE_BLOCK:
            yield scene(layers, describe(window, lattice, True))
    for steps in pictures[max(done, 1) :]:
        yield scene(_picture(*steps), describe(window, lattice, False))


def best_lattice(settings: Settings) -> Lattice:
    checkpoint("the best lattice")
    density = settings.alpha * settings.beta
    ends = max(float(density) / 100, 0.02), min(float(density) * 100, 50)
    return numerics.best_lattice(settings.window(), density, alphas=ends)


def _marker(plane: Plane, design: Design) -> Columns:
    x, y = plane.place_of(Lattice(design.alpha, design.beta))
    return points([x], [y])


@stage()
def _picture(
    window: Window,
    plane: Plane,
    columns: int,
    curves: tuple[Callable[[Window, Plane], dict[str, Columns]], ...],
) -> dict[str, Columns]:
    """The layers that depend on the window alone. The pointer finds the first of "targets"."""
    layers = {key: part for find in curves for key, part in find(window, plane).items()}
    layers["cells"] = cells(window, plane, columns)
    parts = [layers.pop(key) for key in list(layers) if key.endswith("_targets")]
    return layers | {"targets": joined([*parts, layers["cells"]])}


def _caption(theorem: str, drawing: Drawing) -> str:
    if theorem:
        return f"{theorem} Colour is B/A; 1 is best."
    if any(map(drawing.has, _FAILURES)):
        return "Slits and holes give no frame; only the simplest are drawn. Colour is B/A."
    return ""


def _labels(drawing: Drawing) -> dict[str, str]:
    """A proved hole looks like a short slit, and needs a name only where there is none."""
    return {} if drawing.has("slits") else {"slits_alone": "proved hole"}


@stage("the bounds on ℝ")
def describe(window: Window, lattice: Lattice, quick: bool) -> str:
    verdict, start = window.verdict(lattice), f"At {named(lattice)}:"
    if verdict.is_frame is False:
        return f"{start} proved to be no frame. {verdict.reason}"
    bounds = attempt(numerics.lattice_bounds, window, lattice, quick=quick)
    if isinstance(bounds, GaborError):
        return f"{start} {status(verdict)}. {bounds}"
    outcome, where = status(verdict), "Estimated on ℝ"
    if verdict.is_frame is None and bounds.condition > _NEARLY_NONE:
        outcome, where = "estimated to be no frame, or nearly none", "On ℝ"
    elif verdict.is_frame is None and bounds.lattice == lattice:
        outcome, where = "estimated to be a frame", "On ℝ"
    if bounds.lattice != lattice:
        where = (
            f"Estimated at the simpler lattice with αβ = {bounds.lattice.density} and the same β"
        )
    A, B, ratio = (readable(value, 3) for value in (*bounds, bounds.condition))
    if bounds.A == 0:
        return f"{start} {outcome}. A is zero to rounding. {where}: B ≈ {B}."
    return f"{start} {outcome}. {where}: A ≈ {A}, B ≈ {B}, B/A ≈ {ratio}."
