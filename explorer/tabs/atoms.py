"""The Atoms tab: the lattice, one atom, and the sum that grows into the signal."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import ClassVar

from explorer.results.atoms import scene as results
from explorer.results.atoms.domain import DEPTH
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.results.signals import SMALL
from explorer.session import Session
from explorer.specs.plot import FLOOR, IMAGE, ColourScale, Layer, Plot
from explorer.state.motion import ATOM_COUNTS
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Dial, Field, Pick, fold
from explorer.views.nodes import Node
from explorer.views.plots.card import Card

_TIME = "time x"
_SIGNAL = Layer("signal", "line", label="signal", width=4, opacity=0.45)
_MISSING = Layer("missing", "line", "difference", width=1.2)
_COLOURS = {"window": "g", "best": "chosen"}
_SUMS = tuple(
    Layer(key, "line", _COLOURS.get(key, key), name, 1.6)
    for key, name in results.SYNTHESIS_NAMES.items()
)
_DESIGN = "alpha beta family weights signal"


class _Count(Dial):
    """Its slider runs through `ATOM_COUNTS`, and ends on all the atoms."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "atoms", (0, len(ATOM_COUNTS), 1))

    def show(self, settings: Settings) -> None:
        Field.show(self, settings)
        count, (start, end, step) = settings.atoms, self.span
        place = end if count is None else min(bisect_left(ATOM_COUNTS, count), end - 1)
        self.slider.set(
            min=start, max=end, step=step, value=str(place), aria_valuetext=self._write(count)
        )

    def _slid(self, text: str) -> None:
        count = dict(enumerate(ATOM_COUNTS)).get(int(text))
        self.session.enter(lambda: {"atoms": count}, dragging=True)


class AtomsTab(Tab):
    plots = (
        Plot(
            "dots",
            _TIME,
            "frequency (cycles/x)",
            (
                IMAGE,
                Layer("waiting", "dots", "mark", "not yet", 1, size=17, outline="ink", sized=True),
                Layer("used", "dots", "g", "in the sum", 1, size=17, outline="ink", sized=True),
                Layer("picked", "dots", "hole", "picked", 2.5, size=25, fill=0),
            ),
            scale=ColourScale("Greys", -DEPTH, 0, "dB", see_through=True),
        ),
        Plot(
            "product",
            _TIME,
            "product",
            (
                Layer("positive", "area", "hole", fill=0.8),
                Layer("negative", "area", "tight", fill=0.8),
            ),
            compares=False,
        ),
        Plot(
            "atom",
            _TIME,
            "value",
            (
                _SIGNAL,
                Layer("envelope", "line", "g", "g, shifted", 1.2, "dashed"),
                Layer("atom", "line", "hole", "atom, scaled to fit"),
            ),
            compares=False,
        ),
        Plot("missing", _TIME, "error", (_MISSING,), compares=False),
        Plot(
            "sum",
            _TIME,
            "value",
            (
                _SIGNAL,
                *(
                    layer
                    if layer.key == "best"
                    else replace(layer, label=f"sum with {layer.label}")
                    for layer in _SUMS
                ),
            ),
            compares=False,
        ),
        Plot(
            "progress",
            "atoms in the sum",
            "relative error",
            (
                FLOOR,
                *(replace(s, width=6, opacity=0.6) for s in _SUMS if s.key == "canonical"),
                *(replace(s, width=2) for s in _SUMS if s.key != "canonical"),
                Layer("current", "dots", label="this sum", marker="diamond", size=14),
            ),
            log_y=True,
        ),
    )
    columns = 2
    strips: ClassVar[dict[str, str]] = {"atom": "product", "sum": "missing"}
    first = ("dots", "sum")
    acts: ClassVar[dict[str, str]] = {
        "dots": f"{_DESIGN} atoms pick",
        "atom": f"pick {_DESIGN}",
        "sum": f"atoms rebuild L {_DESIGN}",
        "progress": f"atoms rebuild L {_DESIGN}",
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.live["dots"].on_click(self._pick)
        #: The time and frequency of the dot that was last drawn as picked.
        self._picked = 0.0, 0.0

    def build_cards(self) -> list[Card]:
        cards = super().build_cards()
        # assets/scripts/arrows.js sends the arrow keys here while this card is on screen.
        arrows = Node("div.arrows", on=self._step, hidden=True)
        next(card for card in cards if card.plot.key == "dots").children += (arrows,)
        return cards

    def draw(self, scene: Scene, pinned: Scene | None) -> None:
        super().draw(scene, pinned)
        picked = scene.drawings["dots"].layers["picked"]
        self._picked = picked["x"][0], picked["y"][0]

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        yield results.compute(request.settings)

    def build_tools(self) -> Sequence[Control | Node]:
        session = self.session
        return [_Count(session), Pick(session, "rebuild"), fold("more", Field(session, "pick"))]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        density = settings.alpha * settings.beta
        is_L_idle = density >= 1 or settings.rebuild not in ("compact", "cut")
        return ("L",) * is_L_idle + ("rebuild",) * (density > 1)

    def _pick(self, time: float, frequency: float) -> None:
        place = (Fraction(f"{max(value, 0):.4g}") for value in (time, frequency))
        self.session.change(pick=tuple(place))

    def _step(self, steps: Sequence[int]) -> None:
        """Move the picked dot by so many steps in time and in frequency, within the signal."""
        settings = self.session.settings
        axes = zip(
            [*map(float, settings.pick)] or list(self._picked),
            steps,
            (settings.alpha, settings.beta),
            SMALL,
            strict=True,
        )
        place = tuple(
            size * min(max(round(start / size) + int(step), 0), math.floor(end / size))
            for start, step, size, end in axes
        )
        self.session.enter(lambda: {"pick": place}, dragging=True)
