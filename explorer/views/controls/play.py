"""The Play button, and the slider that it stands beside."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from explorer.state.fields import SliderSpan
from explorer.state.lessons import Lesson, tour_step
from explorer.state.motion import Motion, motion_between
from explorer.state.resources import help_text
from explorer.state.settings import Settings
from explorer.views.controls.inputs import Slider, icon
from explorer.views.nodes import Node

#: The buttons that play a sound. A clicker presses those that its step names, in this order.
CLIPS = ("original", "noisy", "result", "residual")


@dataclass(frozen=True)
class Entry:
    """A slider, a list or a typed field, with the nodes that hold it."""

    node: Node
    #: From the outermost in.
    holders: tuple[Node, ...]

    def read(self, attribute: str) -> Any:
        return self.node.live.get(attribute, self.node.fixed.get(attribute))

    @property
    def is_slider(self) -> bool:
        return isinstance(self.node, Slider)

    @property
    def control(self) -> str:
        names = (holder.fixed.get("data-control", "") for holder in self.holders)
        return next(filter(None, names), "")

    @property
    def name(self) -> str:
        """The name that a motion has for this entry's setting."""
        return self.node.setting if isinstance(self.node, Slider) else self.control

    @property
    def rank(self) -> int:
        """The rank of this entry's control, or −1 if the control is hidden."""
        if any(holder.live.get("hidden") for holder in self.holders):
            return -1
        ranks = [holder.live["data-rank"] for holder in self.holders if "data-rank" in holder.live]
        return ranks[-1] if ranks else -1

    @property
    def span(self) -> SliderSpan:
        assert isinstance(self.node, Slider)
        return self.node.span

    def moves(self, motion: Motion) -> bool:
        return self.name in (motion.name, motion.place is not None and f"weight{motion.place + 1}")


class PlayButton:
    """assets/scripts/player.js puts it beside its entry, and sends its messages to `on_message`."""

    def __init__(self, settings: Settings) -> None:
        #: The settings that were last shown.
        self._settings = settings
        self.on_message: Callable[[dict[str, Any]], None] = lambda message: None
        play, pause = (help_text("controls", name) for name in ("play", "pause"))
        button = Node(
            "button.button.bare",
            icon("play_arrow"),
            icon("pause"),
            aria_label=play["label"],
            title=play["help"],
            data_labels=f"{play['label']}|{pause['label']}",
        )
        self.view = Node("div.player", button, on=lambda message: self.on_message(message))
        self._entries: list[Entry] = []
        self._touched: Entry | None = None

    def add_controls(self, controls: Node) -> None:
        for entry in _entries_in(controls, ()):
            self._entries.append(entry)
            if entry.is_slider and entry.node.on:
                entry.node.on = partial(self._slid, entry, entry.node.on)

    def forget_touch(self) -> None:
        self._touched = None

    def show(self, settings: Settings) -> None:
        """Call it after the controls have been ranked."""
        self._settings = settings
        entry, step = self.entry(), open_step(settings)
        cue = " ".join(self._cues(step)) if step and step.holds(settings) else ""
        self.view.set(
            hidden=entry is None, data_beside=entry.node.id if entry else "", data_cue=cue
        )

    def entries(self) -> list[Entry]:
        """The entries that can be seen: sliders before the rest, and each kind by its rank."""
        ranked = ((not entry.is_slider, entry.rank, entry) for entry in self._entries)
        return [entry for *_, entry in sorted(ranked, key=lambda r: r[:2]) if entry.rank >= 0]

    def entry(self) -> Entry | None:
        """The slider last touched, else the one of the step's `play`, else the first."""
        if self._touched and self._touched.rank >= 0:
            return self._touched
        step, entries = open_step(self._settings), self.entries()
        if step and step.play:
            return next((entry for entry in entries if entry.moves(step.play)), None)
        return entries[0] if entries and entries[0].is_slider else None

    def motion(self, *, from_start: bool = False) -> Motion | None:
        """What a press plays: the step's `play`, or else the slider, from where it stands."""
        entry, settings = self.entry(), self._settings
        step = open_step(settings)
        if step and (play := self.step_play()):
            is_untouched = play.value_in(settings) == play.value_in(step.settings)
            return play if from_start or is_untouched else play.ahead_of(settings)
        return _along(entry, settings, from_start=from_start) if entry else None

    def motion_for(self, acting: Sequence[str]) -> Motion | None:
        """The motion for a film of one plot. `acting` names its controls, the best first."""
        entry = self.entry()
        if self.step_play() or (entry and entry.control in acting):
            return self.motion(from_start=True)
        sliders = [entry for entry in self.entries() if entry.is_slider and entry.control in acting]
        entry = min(sliders, key=lambda entry: acting.index(entry.control), default=None)
        return _along(entry, self._settings, from_start=True) if entry else None

    def step_play(self) -> Motion | None:
        """The open step's `play`, if that is what a press plays."""
        settings, entry = self._settings, self.entry()
        step = open_step(settings)
        if step and step.play and step.holds(settings) and (not entry or entry.moves(step.play)):
            return step.play
        return None

    def _cues(self, step: Lesson) -> list[str]:
        """What a clicker's presses do in turn: "play", a clip, or "clip:setting:choice"."""
        is_sound, play = step.settings.tab == "sound", step.play
        clips = [clip for clip in CLIPS if is_sound and clip in step.controls]
        if play is None:
            return clips or ["result"] * is_sound
        if clips and any(e.moves(play) and e.node.tag == "select" for e in self.entries()):
            return [*clips[:-1], *(f"{clips[-1]}:{play.name}:{choice}" for choice in play.values)]
        return [*clips, "play", *clips[-1:]]

    def _slid(self, entry: Entry, handle: Callable[[Any], object], value: Any) -> None:
        self._touched = entry
        handle(value)


def open_step(settings: Settings) -> Lesson | None:
    """The step of the tour, if its tab is open."""
    step = tour_step(settings)
    return step if step and step.settings.tab == settings.tab else None


def _along(slider: Entry, settings: Settings, *, from_start: bool) -> Motion:
    whole = motion_between(slider.name, slider.span, settings)
    if whole.name == "atoms":
        return whole if from_start else whole.ahead_of(settings)
    start, end, step = slider.span
    if not from_start and (value := float(whole.value_in(settings))) < end - step / 2:
        start = value
    # Past αβ = 1 there is no frame, and little to see. A second press goes on from there.
    if other := {"alpha": settings.beta, "beta": settings.alpha}.get(whole.name):
        critical = step * (1 / other // Fraction(str(step)))
        end = min(end, critical) if start < critical - step / 2 else end
    return motion_between(slider.name, (start, end, step), settings)


def _entries_in(node: Node, holders: tuple[Node, ...]) -> Iterator[Entry]:
    if node.tag == "select" or node.fixed.get("type") in ("range", "text", "checkbox"):
        yield Entry(node, holders)
    for child in node.children:
        if isinstance(child, Node):
            yield from _entries_in(child, (*holders, node))
