"""The Iterations tab: five ways to approach the canonical dual."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from explorer.results import iterations
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.session import Session
from explorer.specs.plot import CANONICAL, CANONICAL_BENEATH, FLOOR, WINDOW, Layer, Plot
from explorer.state.settings import Settings, labels
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Dial, Pick, fold
from explorer.views.nodes import Node

_SYSTEM = "alpha beta weights family K"
# The three Schulz curves coincide at first, so each is drawn thinner than the one beneath.
_WIDTHS = {"schulz-operator": 6, "schulz-vector": 3.8, "schulz-janssen": 1.8}
_METHODS = tuple(
    Layer(method, "line", method, label, _WIDTHS.get(method, 2.5))
    for method, label in labels("method").items()
)
_GUIDES = tuple(
    Layer(
        f"{name}-guide", "line", colour, "predicted rate" if colour == "frame" else "", 1, "dashed"
    )
    for name, colour in (("frame", "frame"), ("cg", "cg"), ("schulz", "schulz-operator"))
)


class IterationsTab(Tab):
    plots = (
        Plot(
            "errors",
            "step k",
            "operator error",
            (
                Layer("step", "band", width=1.5),
                *_METHODS,
                *_GUIDES,
                FLOOR,
                Layer(
                    "current",
                    "dots",
                    "difference",
                    "this step",
                    1,
                    marker="diamond",
                    size=16,
                    outline="ink",
                ),
            ),
            log_y=True,
        ),
        Plot("subject", "time x", "value", (WINDOW, CANONICAL)),
        Plot(
            "iterate",
            "time x",
            "γ(x)",
            (
                CANONICAL_BENEATH,
                *(replace(layer, width=1.8) for layer in _METHODS),
            ),
        ),
    )
    columns = 2
    areas: ClassVar[dict[str, str]] = {"errors": "span 2 / auto"}
    acts: ClassVar[dict[str, str]] = {
        "errors": f"step method steps relax source {_SYSTEM}",
        "subject": f"source {_SYSTEM}",
        "iterate": f"step method steps relax source {_SYSTEM}",
    }
    first = ("errors", "iterate")

    def __init__(self, session: Session) -> None:
        self._step = Dial(session, "step", (0, 1, 1))
        super().__init__(session)

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        yield iterations.compute(request.settings)

    def build_tools(self) -> Sequence[Control | Node]:
        return [
            Pick(self.session, "source"),
            Pick(self.session, "method"),
            self._step,
            Dial(self.session, "relax", (0.05, 1.5, 0.01)),
            fold("more", Dial(self.session, "steps", (1, 100, 1))),
        ]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        return () if settings.source == "current" else _SYSTEM.split()

    def show(self, settings: Settings) -> None:
        self._step.span = (0, settings.steps, 1)
        super().show(settings)
