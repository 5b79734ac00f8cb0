"""Everything that decides what is on the screen, as one immutable, validated value."""

from contextlib import suppress
from dataclasses import Field, dataclass, field, fields, replace
from fractions import Fraction
from typing import Any

from explorer.released import renamed
from explorer.state.drawn import DRAWN, traced
from explorer.state.entry import EntryError, quoted
from explorer.state.families import FAMILIES
from explorer.state.fields import Box, Choice, Count, Kind, Number, Place, SliderSpan, Weights
from explorer.state.goal import Goal
from explorer.state.own_window import FILE, OwnWindow
from explorer.state.readouts import READOUTS
from explorer.state.resources import help_tables
from explorer.state.tabs import TAB_NAMES
from explorer.state.tuning_fields import Aim, Limits, Name, Names
from numerics import GaborError, Window
from numerics.checks import simplest_fraction
from numerics.windows.base import check_window

PAGE_MAX_L = 500
PAGE_MAX_K = 2**21
PAGE_MAX_DENSITY = Fraction(99, 100)
MAX_STEPS = 200

_STEP = Number(Fraction(1, 100), 100)
_SECTIONS = {"paper": "As printed", "ltfat": "LTFAT's narrower one"}
_SIGNALS = {
    "chirps": "Two chirps",
    "clicks": "Tones with clicks",
    "impulse": "Impulse",
    "string": "Plucked string",
    "noise": "Noise",
}
_PLOTS = {"": "All plots"} | {key: plot["title"] for key, plot in help_tables()["plots"].items()}
_YES_OR_NO = Choice({"no": "No", "yes": "Yes"})
_BUILDERS = {"window": "g itself", "cut": "Cut γ°", "compact": "γ_L", "canonical": "γ°"}
EDITS = {
    "none": "Leave alone",
    "noise": "Add noise",
    "threshold": "Threshold",
    "quantise": "Quantise",
    "erase": "Erase a box",
    "wiener": "Wiener gain",
}
DUALS = {
    "compact": "γ_L",
    "canonical": "γ°",
    "cut": "Cut γ°",
    "shortest": "Shortest",
    "latency": "By latency",
}
_SOURCES = {
    "current": "The current window",
    "gaussian": "The paper's Gaussian",
    "monster": "Stand-in for MONSTER",
}
_METHODS = {
    "frame": "Frame algorithm",
    "cg": "Conjugate gradients",
    "schulz-operator": "Schulz, operator",
    "schulz-vector": "Schulz, vector",
    "schulz-janssen": "Schulz, Janssen",
}


def _setting(default: Any, kind: Kind, slider: SliderSpan | None = None) -> Any:
    return field(default=default, metadata={"kind": kind, "slider": slider})


def _settings_of(design: Any) -> list[Field[Any]]:
    return [setting for setting in fields(design) if setting.metadata]


@dataclass(frozen=True)
class Design:
    """A window, a lattice and a dual: the part of the settings that can be pinned."""

    family: str = _setting("tp", Choice({key: family.label for key, family in FAMILIES.items()}))
    weights: tuple[Fraction, ...] = _setting(FAMILIES["tp"].start, Weights())
    alpha: Fraction = _setting(Fraction(2, 3), _STEP, (0.05, 3, 0.01))
    beta: Fraction = _setting(Fraction(1), _STEP, (0.05, 4, 0.01))
    L: int = _setting(20, Number(0, PAGE_MAX_L, whole=True), (0, 40, 1))
    K: int = _setting(900, Number(16, PAGE_MAX_K, whole=True), (60, 4200, 60))
    section: str = _setting("paper", Choice(_SECTIONS))
    #: The window of the family "file". It is no setting, since no link can hold it.
    own: OwnWindow | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for setting in _settings_of(self):
            # Tuning makes thousands of settings, in which most values are the defaults.
            if (value := getattr(self, setting.name)) is not setting.default:
                setting.metadata["kind"].check(setting.name, value)

    def window(self) -> Window:
        if self.family == FILE and self.own:
            FAMILIES[FILE].check(self.weights)
            return self.own.window(self.weights[0])
        return FAMILIES[self.family].build(self.weights)

    def describe_window(self) -> str:
        family = FAMILIES[self.family]
        numbers = family.describe(self.weights)
        if self.family != FILE:
            return f"{family.label} window, {numbers}"
        if self.own is None:
            return "A window from a file that is gone"
        if self.own.samples is None:
            return f"{self.own.name} window"
        return f"The window in {quoted(self.own.name)}, {len(self.own.samples)} samples, {numbers}"

    def starting_weights(self, family: str) -> tuple[Fraction, ...]:
        """The weights that another family opens with. A drawing starts from this window."""
        with suppress(GaborError):
            if family == DRAWN:
                return traced(self.window())
        return FAMILIES[family].start

    @property
    def rule(self) -> str:
        """The section in use: the chosen one if the family has it."""
        return self.section if self.section in FAMILIES[self.family].window.sections else "paper"


class _Pin(Kind):
    """A whole design in one value, its parts between colons."""

    def read(self, text: str) -> Design | None:
        parts = text.split(":")
        if text and len(parts) != len(DESIGN_NAMES):
            raise EntryError(f"{quoted(text)} is not a design. Write {':'.join(DESIGN_NAMES)}.")
        values = (KINDS[name].read(part) for name, part in zip(DESIGN_NAMES, parts, strict=True))
        return Design(*values) if text else None

    def check(self, name: str, value: Design | None) -> None:
        if value:
            FAMILIES[value.family].check(value.weights)

    def write(self, value: Design | None) -> str:
        names = DESIGN_NAMES if value else ()
        return ":".join(KINDS[name].write(getattr(value, name)) for name in names)


@dataclass(frozen=True)
class Settings(Design):
    """Links leave out settings that have their default, so a default here never changes."""

    tab: str = _setting("duals", Choice(TAB_NAMES))
    pin: Design | None = _setting(None, _Pin())
    theme: str = _setting("default", Choice({"default": "Light", "dark": "Dark"}))
    mode: str = _setting("desk", Choice({"desk": "Desk", "present": "Presentation"}))
    tour: int = _setting(0, Number(0, 99, whole=True))

    signal: str = _setting("chirps", Choice(_SIGNALS))
    axis: str = _setting("line", Choice({"line": "The whole line", "period": "One period"}))
    tolerance: Fraction = _setting(
        Fraction(1, 10**6), Number(Fraction(1, 10**20), 10**6, decimal=True)
    )

    #: The x of the pre-Gramian, as a share of α.
    x: Fraction = _setting(Fraction(0), Number(0, 1, decimal=True), (0, 1, 0.01))

    source: str = _setting("current", Choice(_SOURCES))
    steps: int = _setting(40, Number(1, MAX_STEPS, whole=True), (1, 100, 1))
    #: λ as a multiple of 2/(A + B).
    relax: Fraction = _setting(
        Fraction(1), Number(Fraction(1, 100), 10, decimal=True), (0.05, 1.5, 0.01)
    )
    method: str = _setting("schulz-janssen", Choice(_METHODS))
    step: int = _setting(3, Number(0, MAX_STEPS, whole=True))

    #: Milliseconds in one unit of x.
    scale: Fraction = _setting(
        Fraction(10), Number(Fraction(1, 1000), 10**7, decimal=True), (1, 100, 0.5)
    )
    edit: str = _setting("none", Choice(EDITS))
    #: The size of the edit, in dB over the coefficients' root mean square.
    level: Fraction = _setting(Fraction(-20), Number(-200, 40, decimal=True), (-80, 20, 1))
    hear: str = _setting("compact", Choice(DUALS))
    start: Fraction = _setting(Fraction(0), Number(0, 10**9, decimal=True))
    #: Seconds; 0 takes as much as is allowed.
    duration: Fraction = _setting(Fraction(0), Number(0, 10**9, decimal=True))
    column: int = _setting(1, Number(1, 256, whole=True))
    rate: int = _setting(44100, Number(1, 10**7, whole=True))
    #: In samples. With both 0, the time scale sets them.
    hop: int = _setting(0, Number(0, 2**16, whole=True))
    M: int = _setting(0, Number(0, 2**17, whole=True))
    #: In samples, for the dual that is chosen by its latency.
    latency: int = _setting(0, Number(-(10**7), 10**7, whole=True))
    #: What is erased: seconds from and to, then hertz from and to.
    box: tuple[Fraction, ...] = _setting((), Box())
    #: Whether the sound was an upload, which no link can hold.
    upload: str = _setting("no", _YES_OR_NO)

    #: The plot that is shown alone, if the open tab has it.
    focus: str = _setting("", Choice(_PLOTS))
    tight: str = _setting("no", _YES_OR_NO)
    axes: str = _setting("density", Choice({"density": "β and αβ", "steps": "α and β"}))

    #: How many are in the Atoms tab's sum; None is all.
    atoms: int | None = _setting(12, Count())
    rebuild: str = _setting("canonical", Choice(_BUILDERS))
    #: Where the picked atom is; by default it is the largest.
    pick: tuple[Fraction, ...] = _setting((), Place())

    #: Whether the shortest dual and the dual by latency are smoothed, and the knee in channels.
    smooth: str = _setting("no", _YES_OR_NO)
    knee: Fraction = _setting(Fraction(5), Number(1, 1000, decimal=True))
    #: Whether the Duals tab draws g beside the duals, and the error of the cut γ°.
    show_g: str = _setting("no", _YES_OR_NO)
    show_cut: str = _setting("yes", _YES_OR_NO)

    #: The sample rate of the built-in sound, and so of the bank.
    fs: int = _setting(44100, Number(4000, 192000, whole=True))
    #: Whether the Duals tab draws the coefficients as cells, in place of |V_g f|.
    mosaic: str = _setting("no", _YES_OR_NO)

    #: The key of the readout to make as good as can be. Without one, the Tune tab takes B/A.
    aim: str = _setting("", Aim({"": "None"} | {key: r.label for key, r in READOUTS.items()}))
    limits: tuple[Goal, ...] = _setting((), Limits())
    #: The settings on the Tune tab's axes, and those that Improve may move. By default the tab
    #: chooses them.
    along: str = _setting("", Name())
    across: str = _setting("", Name())
    free: tuple[str, ...] = _setting((), Names())
    hold: str = _setting("none", Choice({"none": "Nothing", "density": "αβ"}))

    @property
    def design(self) -> Design:
        # A file stays loaded while another family is shown, but is then no part of the design.
        own = self.own if self.family == FILE else None
        return Design(*(getattr(self, name) for name in DESIGN_NAMES), own=own)

    @property
    def tunes_bank(self) -> bool:
        """Whether the aim or a limit is a readout of the filter bank."""
        keys = filter(None, (self.aim, *(limit.readout for limit in self.limits)))
        return any(READOUTS[key].of_bank for key in keys)

    def with_design(self, design: Design) -> "Settings":
        values = {name: getattr(design, name) for name in DESIGN_NAMES}
        return replace(self, **values, own=design.own if design.family == FILE else self.own)

    def with_own(self, own: OwnWindow) -> "Settings":
        """With this window in place of the family's. A file keeps the length of the last one."""
        weights = self.weights if self.family == FILE else FAMILIES[FILE].start
        return replace(self, family=FILE, weights=weights, own=own)

    def with_window(self, window: Window) -> "Settings":
        """With any window of a program. One that a family offers is shown as that family's."""
        check_window(window)
        for key, family in FAMILIES.items():
            if type(window) is family.window:
                with suppress(GaborError):
                    weights = tuple(map(simplest_fraction, window.weights))
                    if family.build(weights) == window:
                        return replace(self, family=key, weights=weights)
        return self.with_own(OwnWindow.from_window(window))

    def differences(self, other: "Settings") -> frozenset[str]:
        names = frozenset(name for name in KINDS if getattr(self, name) != getattr(other, name))
        is_other_file = self.family == other.family == FILE and self.own is not other.own
        return names | {"weights"} if is_other_file else names


DESIGN_NAMES = tuple(setting.name for setting in _settings_of(Design))
KINDS: dict[str, Kind] = {
    setting.name: setting.metadata["kind"] for setting in _settings_of(Settings)
}
#: The sliders that are the same for all settings. `state.sliders` gives every slider.
SLIDERS: dict[str, SliderSpan] = {
    setting.name: span for setting in _settings_of(Settings) if (span := setting.metadata["slider"])
}
#: How the page looks rather than what it shows; presets and undo leave these alone.
APPEARANCE = frozenset({"theme", "mode"})


def labels(name: str) -> dict[str, str]:
    """The values of a setting that is a choice, with what the page calls them."""
    kind = KINDS[name]
    return dict(kind.labels) if isinstance(kind, Choice) else {}


__getattr__ = renamed(
    __name__, MAX_L="PAGE_MAX_L", MAX_K="PAGE_MAX_K", MAX_DENSITY="PAGE_MAX_DENSITY"
)
