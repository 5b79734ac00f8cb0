"""The Iterations tab: five ways to approach the canonical dual."""

from collections.abc import Collection
from dataclasses import replace

from explorer.results import iterations
from explorer.specs.plot import CANONICAL, CANONICAL_BENEATH, FLOOR, SYSTEM, WINDOW, Layer, Plot
from explorer.specs.tab import TabSpec
from explorer.state.settings import Settings, labels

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


_RUN = f"{SYSTEM} source method step steps relax"


def unless_current(settings: Settings) -> Collection[str]:
    """The idle settings: the paper's windows bring a lattice of their own."""
    return () if settings.source == "current" else SYSTEM.split()


_PLOTS = (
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
        depends=_RUN,
        idle=unless_current,
    ),
    Plot(
        "subject",
        "time x",
        "value",
        (WINDOW, CANONICAL),
        depends=f"{SYSTEM} source",
        idle=unless_current,
    ),
    Plot(
        "iterate",
        "time x",
        "γ(x)",
        (
            CANONICAL_BENEATH,
            *(replace(layer, width=1.8) for layer in _METHODS),
        ),
        depends=_RUN,
        idle=unless_current,
    ),
)


SPEC = TabSpec(
    _PLOTS,
    lambda request: iter([iterations.compute(request.settings)]),
    first=("errors", "iterate"),
)
