"""The Frame set tab: B/A and what is proved over the plane of lattices, in finer passes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from explorer.results.cache import is_cached, stage
from explorer.results.duals.window import window_drawing
from explorer.results.frameset.cells import cells, joined, named, status
from explorer.results.frameset.check import (
    boxes_drawing,
    describe,
    enclosure,
    is_settled,
    sidebar_readouts,
)
from explorer.results.frameset.click import lattice_at as lattice_at
from explorer.results.frameset.marks import estimated_curves, proved_curves, regions
from explorer.results.frameset.plane import Plane
from explorer.results.readouts import short
from explorer.results.scene import Columns, Drawing, Scene, Zoom, points
from explorer.runtime.scheduler import checkpoint
from explorer.state.settings import Design, Settings
from numerics import Lattice, Window
from numerics.frame_set.estimates import search_lattices

#: Cells across, for each pass.
PASSES = (18, 90)
#: Fewer when zoomed in, where the lattices have larger blocks.
_ZOOMED_PASSES, _CLOSE_PASSES = (15, 45), (8, 20)
_CHECKING = Drawing(finding="The check is running.")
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

    def scene(layers: Mapping[str, Columns], finding: str, boxes: Drawing) -> Scene:
        layers = {**layers, **shading, **{k: _marker(plane, d) for k, d in markers.items()}}
        drawing = Drawing(layers, home.x, home.y, finding, axis_labels=plane.labels)
        worded = replace(drawing, caption=_caption(theorem, drawing), labels=_labels(drawing))
        return Scene({"map": worded, "boxes": boxes, "shape": window_drawing(window)})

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
    # The check delays neither the first map nor, for long, the mark that a slider moves.
    is_known = is_cached(boxes_drawing, window, lattice)
    if not (is_known or (done and is_settled(enclosure(window, lattice, True)))):
        yield scene(layers, f"At {named(lattice)}: {status(window.verdict(lattice))}.", _CHECKING)
    for steps in pictures[max(done, 1) :]:
        finding = describe(window, lattice, False)
        checked = scene(_picture(*steps), finding, boxes_drawing(window, lattice))
        yield replace(checked, readouts=sidebar_readouts(settings.design))


def best_lattice(settings: Settings) -> Lattice:
    return best_with_notice(settings)[0]


def best_with_notice(settings: Settings) -> tuple[Lattice, str]:
    """The lattice with this αβ and about the least B/A, and a sentence on it."""
    checkpoint("the best lattice")
    density = settings.alpha * settings.beta
    ends = max(float(density) / 100, 0.02), min(float(density) * 100, 50)
    lattice, is_at_edge = search_lattices(settings.window(), density, ends)
    notice = f"At αβ = {short(density)} the estimated B/A is least near {lattice}."
    return lattice, notice + is_at_edge * " That is the edge of the range tried."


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
