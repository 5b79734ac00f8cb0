"""The Sound tab: a recording through a filter bank, and what each dual gives back."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from explorer.results.redraw import Request
from explorer.results.scene import DECIBEL_RANGE, Scene
from explorer.results.sound.baselines import MAULER_MARTIN, SINE
from explorer.results.sound.duals import finite_dual_settings
from explorer.results.sound.grid import as_pinned
from explorer.results.sound.lab import SoundScene
from explorer.results.sound.latency import choice_at
from explorer.specs.plot import (
    CANONICAL,
    CANONICAL_BENEATH,
    COMPACT,
    CUT,
    FLOOR,
    IMAGE,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.specs.tab import Changes, TabSpec
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.state.sound import file_step, follows_scale

_TIME = "time (s)"
_CHOSEN = Layer("chosen", "line", "chosen")
#: g and the dual that is heard, over a textbook pair.
_PAIR = (
    Layer("baseline", "line", "baseline", width=1.2, opacity=0.7),
    Layer("baseline_dual", "line", "baseline", width=1.2, opacity=0.7, dash="dashed"),
    WINDOW,
    COMPACT,
    CANONICAL,
    CUT,
    _CHOSEN,
)
_SOUND = "column rate fs start duration"
_BANK = f"family weights alpha beta scale hop M hear latency smooth knee L section {_SOUND}"
_EDITED = f"{_BANK} edit level box"


def idle_settings(settings: Settings) -> Collection[str]:
    """The names of the settings that change none of this tab's plots."""
    acting = {
        "scale": file_step(settings) is None,
        "L": settings.hear == "cut" or not FAMILIES[settings.family].why_no_compact,
        **finite_dual_settings(settings),
        "level": settings.edit not in ("none", "erase"),
        "box": settings.edit == "erase",
    }
    return [name for name, acts in acting.items() if not acts]


def _idle(settings: Settings) -> Collection[str]:
    # The control of the time scale stays in use with a typed hop, but it then sets the hop.
    acting = {"scale": follows_scale(settings), "column": settings.upload == "yes"}
    return [*idle_settings(settings), *(name for name, acts in acting.items() if not acts)]


_PLOTS = (
    Plot(
        "recording",
        _TIME,
        "sound",
        (Layer("signal", "line", width=0.8),),
        compares=False,
        depends=_SOUND,
        idle=_idle,
    ),
    Plot(
        "sonogram",
        _TIME,
        "frequency (Hz)",
        (
            IMAGE,
            Layer("box", "line", "mark", dash="dashed"),
            Layer("erased", "dots", "mark", size=2.5),
        ),
        scale=ColourScale("magma", -DECIBEL_RANGE, 0, "dB from the peak"),
        depends=_EDITED,
        idle=_idle,
    ),
    Plot(
        "taps",
        "time (ms)",
        "share of the peak",
        (Layer("latency", "band", label="latency", width=1), *_PAIR),
        depends=_BANK,
        idle=_idle,
    ),
    Plot("bank", "", "", (), depends=f"{_BANK} edit level", idle=_idle),
    Plot(
        "residual",
        _TIME,
        "error (dB)",
        (
            CANONICAL_BENEATH,
            replace(CUT, width=2.5),
            replace(COMPACT, width=1.2),
            _CHOSEN,
            FLOOR,
        ),
        depends=_EDITED,
        idle=_idle,
    ),
    Plot(
        "response",
        "frequency (Hz)",
        "dB from the peak",
        _PAIR,
        log_x=True,
        depends=_BANK,
        idle=_idle,
    ),
    Plot(
        "latency",
        "latency (ms)",
        "noise gain (dB)",
        (
            Layer("least", "line", "chosen", "quietest"),
            Layer("sine", "dots", "baseline", SINE, marker="triangle", size=13),
            Layer("mauler_martin", "dots", "baseline", MAULER_MARTIN, marker="x", size=12),
            Layer("canonical", "dots", "canonical", "γ°", marker="square", size=10),
            Layer("compact", "dots", "compact", "γ_L", size=7),
            Layer("chosen", "dots", "chosen", marker="diamond", size=12),
            Layer("heard", "dots", "neutral", "heard", size=19, fill=0),
        ),
        log_x=True,
        depends=_BANK,
        idle=_idle,
    ),
)


def _scenes(request: Request) -> Iterator[Scene]:
    if request.pinned:
        yield request.lab.compute(as_pinned(request.settings), request.zoom, slot="pinned ")
    else:
        yield from request.lab.scenes(request.settings, request.zoom)


def _choose_latency(request: Request, scene: Scene, x: float, y: float) -> Changes:
    assert isinstance(scene, SoundScene)
    return choice_at(scene.drawings["latency"], scene.latencies, scene.rate, x, y)


def _with_latency(settings: Settings, scene: Scene | None, dual: str) -> Changes:
    """Where no dual keeps to the latency that is set, one that costs little noise gain."""
    choice = scene.latencies if isinstance(scene, SoundScene) else None
    is_too_short = dual == "latency" and choice and settings.latency < choice.least
    return {"latency": choice.knee} if choice and is_too_short else {}


SPEC = TabSpec(
    _PLOTS,
    _scenes,
    strips={"residual": "recording"},
    first=("sonogram", "bank"),
    clicks={"latency": _choose_latency},
    choices={"hear": _with_latency},
)
