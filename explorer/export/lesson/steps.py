"""One step of a lesson file: the pictures along its control, its answers to clicks, its sounds."""

import io
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from explorer.export.lesson.clicks import MOST_ANSWERS, Answer, answers_to_clicks, marked_place
from explorer.results.cache import attempt
from explorer.results.motion import run_of
from explorer.results.redraw import Request, Result, result_of
from explorer.runtime.scheduler import checkpoint, report_progress
from explorer.session import PageState
from explorer.specs.plot import Plot
from explorer.specs.tab import TabSpec
from explorer.state.fields import Choice
from explorer.state.lessons import Lesson, tour
from explorer.state.motion import USUAL_POSITIONS, Motion, motion_between, motion_through, size_of
from explorer.state.own_window import FILE
from explorer.state.resources import help_text
from explorer.state.settings import Settings, labels
from explorer.state.sound import changed
from explorer.tabs.page import Page
from explorer.tabs.recording import recorded, with_linked
from explorer.views.controls.play import CLIPS, Entry
from explorer.views.nodes import Node
from explorer.views.plots.reel import Attributes, Reel

#: So many of a step's pictures have all their sounds, and so does the one that it opens on.
MOST_SOUNDING = 6
#: The processor time that the pictures along one step's control may take.
MOST_SECONDS = 120


class Recorder:
    """Renders each step of a lesson without a browser."""

    def __init__(self, views: Page, looks: Settings, given: Request) -> None:
        """`given` has the uploaded sound and the window, for the steps that were made on them."""
        self._views, self._looks, self._own = views, looks, given.settings.own
        self._labs = {"no": views.session.lab, "yes": given.lab}
        #: By tab, the keys of the plots that the recorded steps show.
        self.plots: dict[str, set[str]] = {}

    def missing_file(self, step: Lesson) -> str:
        """The key in help/motion.toml of what to say if the step needs a file that is not given."""
        if _needs_window(step) and self._own is None:
            return "no_window"
        settings = step.settings
        is_lacking = settings.upload == "yes" and self._labs["yes"].upload is None
        return "no_sound" if is_lacking and (settings.tab == "sound" or settings.tunes_bank) else ""

    def most_pictures(self, step: Lesson) -> int:
        """The most pictures that this step can need. Nothing is computed for the count."""
        self._open(step)
        control = self._control(step)
        count = len(control[1].values) if control else 1
        return count + MOST_ANSWERS * self._asks_for_click(step, has_control=bool(control))

    def reel_of(self, step: Lesson) -> bytes:
        views, request = self._views, self._open(step)
        report_progress("")
        first = result_of(request, views.tab.spec.scenes)
        views.draw(first, keeps_last_good=False)
        entry, motion = self._control(step) or (None, None)
        results = _along(views.tab.spec, motion, request, first) if motion else [first]
        opening = next((i for i, p in enumerate(results) if p.settings == first.settings), 0)
        answers: Sequence[Answer] = []
        if self._asks_for_click(step, has_control=bool(entry)):
            answers = answers_to_clicks(views.tab.spec, step, request, first, self._plots_shown())

        everything = [*results, *(answer.result for answer in answers)]
        pictures = recorded(views, everything)
        cards = [
            card
            for card in views.cards()
            if not all(p.get(card.id, {}).get("hidden", card.live["hidden"]) for p in pictures)
        ]
        plots = with_linked(views, views.plots_of(cards))
        self.plots.setdefault(step.settings.tab, set()).update(plot.key for plot in plots)
        reel, sources = Reel(), []
        for result in everything:
            checkpoint()
            sources.append(reel.sources_at(result, plots))
        clips = self._clip_buttons(step)
        sounding = _sounding(len(results), opening) if clips.keys() - {"original"} else []
        stored: dict[str, Any] = {
            "nodes": pictures,
            "page": self._page(step, entry, clips),
            "opening": opening,
            "sounds": self._sounds(reel, clips, everything, opening, sounding),
            "sounding": sounding,
            "answers": [
                {"plot": answer.plot, "x": answer.x, "y": answer.y, "picture": picture}
                for picture, answer in enumerate(answers, len(results))
            ],
            "note": self._note(step, entry, len(answers)),
        }
        if answers:
            start = views.tab.live[answers[0].plot].plot
            x, y = marked_place(start, first.drawing(start.key))
            stored["answers"].insert(0, {"plot": start.key, "x": x, "y": y, "picture": opening})
        if entry and motion:
            stored["control"] = _described(entry, motion, step.play, results)
            if entry.is_slider:
                _number_the_stops(entry.node, motion, results, everything, pictures)
        checkpoint()
        # A step without a pin must clear the pin of any other step.
        has_pin = any(other.settings.pin for other in tour())
        return reel.packed(6, pictures=sources, has_pin=has_pin, **stored)

    def _open(self, step: Lesson) -> Request:
        views, settings = self._views, step.applied_to(self._looks)
        if _needs_window(step):
            pin = settings.pin
            pin = replace(pin, own=self._own) if pin and pin.family == FILE else pin
            settings = replace(settings, own=self._own, pin=pin)
        # The Sound tab's controls name the sound in use.
        lab = views.session.lab = self._labs[step.settings.upload]
        views.begin_subject()
        views.show_controls(PageState(settings, views.state.visits + 1))
        for card in views.cards():
            # A hint may promise a click or a zoom that needs the server.
            card.shows_hint = False
        for live in views.tab.live.values():
            live.view.is_frozen = True
            if settings.pin and not live.can_show_pin:
                live.add_pin_layers()
        return Request(settings, lab, None)

    def _control(self, step: Lesson) -> tuple[Entry, Motion] | None:
        """The step's `play`, or else its first slider or list, with the value that it opens on."""
        settings, entries = self._views.state.settings, self._views.play.entries()
        if play := step.play:
            entry = next((entry for entry in entries if entry.moves(play)), None)
            return (entry, _with_opening(play, settings, None)) if entry else None
        for entry in (e for name in step.controls for e in entries if e.control == name):
            if entry.is_slider:
                along = motion_between(entry.name, entry.span, settings)
                return entry, _with_opening(along, settings, USUAL_POSITIONS)
            if entry.read("type") != "text" and entry.name != "preset":
                choices = [key for key in labels(entry.name) if key != FILE or settings.own]
                return entry, motion_through(entry.name, choices, settings)
        return None

    def _asks_for_click(self, step: Lesson, *, has_control: bool) -> bool:
        takes_clicks = any(plot.key in self._views.tab.spec.clicks for plot in self._plots_shown())
        return takes_clicks and (not has_control or step.click)

    def _clip_buttons(self, step: Lesson) -> dict[str, Node]:
        """The buttons by clip: those that the step names, or else the one that a clicker plays."""
        named = [clip for clip in CLIPS if clip in step.controls] or ["result"]
        nodes = self._views.tab.tools.walk()
        return {name: n for n in nodes if (name := n.fixed.get("data-control", "")) in named}

    def _sounds(
        self,
        reel: Reel,
        clips: dict[str, Node],
        results: Sequence[Result],
        opening: int,
        sounding: Sequence[int],
    ) -> dict[int, dict[str, Any]]:
        """By picture and button, a sound or the reason why there is none."""

        @cache
        def stored(place: int, clip: str) -> object:
            report_progress("its sounds")
            checkpoint()
            wav = attempt(self._views.session.lab.wav, results[place].settings, clip, to_play=True)
            return reel.array(_as_flac(wav)) if isinstance(wav, bytes) else str(wav)

        sounds: dict[int, dict[str, Any]] = {place: {} for place in range(len(results))}
        for clip, button in clips.items():
            for place in sounds if clip == "original" else sounding:
                settings = results[place].settings
                sets_original = self._views.tab.live["recording"].plot.depends_on(settings)
                moved = settings.differences(results[opening].settings)
                is_shared = clip == "original" and not moved & sets_original
                sounds[place][button.id] = stored(opening if is_shared else place, clip)
        return sounds

    def _note(self, step: Lesson, entry: Entry | None, answers: int) -> str:
        """What the step may speak of and the file does not hold."""
        views = self._views
        named = {e.control for e in views.play.entries() if e.control in step.controls}
        said = {
            "answers": answers,
            "one_control": entry and named - {entry.control},
            "no_box": any(views.tab.live[p.key].is_drawing_boxes for p in self._plots_shown()),
        }
        label = help_text("controls", entry.control)["label"] if entry else ""
        text = " ".join(help_text("lesson", key) for key in said if said[key])
        return text.format(answers=answers, label=label)

    def _plots_shown(self) -> list[Plot]:
        views = self._views
        return views.plots_of(card for card in views.cards() if not card.live["hidden"])

    def _page(self, step: Lesson, entry: Entry | None, clips: dict[str, Node]) -> Attributes:
        """Every node as the step opens, but with only its own controls in view."""
        nodes = self._views.layout.pane.nodes
        page = {node.id: dict(node.live) for node in nodes if node.live}
        page[nodes[0].id]["data-guided"] = "true"
        holders = [node for node in entry.holders if "data-marked" in node.live] if entry else []
        # Of a control with several rows, such as the weights, only the stored row is shown.
        for node in nodes if entry else ():
            if entry and node.fixed.get("data-control") == entry.control and node.id in page:
                page[node.id]["data-marked"] = "false"
        for node in (*holders, *clips.values()):
            page[node.id]["data-marked"] = "true"
        plays = entry is not None and (entry.is_slider or step.play is not None)
        page[self._views.play.view.id] |= {
            "hidden": not plays,
            "data-beside": entry.node.id if entry and plays else "",
        }
        if step.play and not entry:
            # The setting has no control here, so nothing along it is stored.
            cues = page[self._views.play.view.id]["data-cue"].split()
            page[self._views.play.view.id]["data-cue"] = " ".join(c for c in cues if c != "play")
        return page


def _needs_window(step: Lesson) -> bool:
    designs = [step.settings, *([step.settings.pin] if step.settings.pin else [])]
    played = step.play.values if step.play else ()
    return FILE in (*(design.family for design in designs), *played)


def _sounding(count: int, opening: int) -> list[int]:
    """The pictures whose sounds are all stored: the opening one, the ends, and a few between."""
    spread = (round(n * (count - 1) / (MOST_SOUNDING - 1)) for n in range(MOST_SOUNDING))
    return sorted({opening, *spread})


def _along(spec: TabSpec, motion: Motion, request: Request, first: Result) -> Sequence[Result]:
    if not isinstance(motion.kind, Choice):
        return run_of(motion, request, spec.scenes, seconds=MOST_SECONDS)
    # The values of a list may show unlike things, so each keeps its own axes.
    start, results = request.settings, list[Result]()
    for value in motion.values:
        report_progress(f"picture {len(results) + 1} of {len(motion.values)}")
        settings = motion.at(start, value)
        if also := spec.choices.get(motion.name):
            settings = changed(settings, also(start, first.scene, value))
        result = result_of(replace(request, settings=settings), spec.scenes)
        results.append(replace(result, value=value))
    return results


def _with_opening(motion: Motion, settings: Settings, most: int | None) -> Motion:
    """The motion in order, with the settings' value. Past `most`, that replaces the nearest."""
    now, values = motion.value_in(settings), list(motion.values)
    if now not in values:
        if len(values) == most:
            values.remove(min(values, key=lambda value: _distance(value, now)))
        values.append(now)
    is_choice = isinstance(motion.kind, Choice)
    return replace(motion, values=tuple(values if is_choice else sorted(values, key=size_of)))


def _distance(value: Any, other: Any) -> float:
    return 0 if value == other else abs(float(size_of(value)) - float(size_of(other)))


def _entered(entry: Entry, motion: Motion, value: Any) -> object:
    """What the browser sends when the entry is set to this value."""
    if entry.is_slider:
        return str(motion.values.index(value))
    if entry.read("type") == "checkbox":
        return value == list(labels(entry.name))[1]
    return motion.kind.write_typed(value)


def _described(
    entry: Entry, motion: Motion, play: Motion | None, results: Sequence[Result]
) -> dict[str, Any]:
    return {
        "node": entry.node.id,
        "entered": [_entered(entry, motion, result.value) for result in results],
        # The pictures that Play shows, in its order.
        "order": [motion.values.index(value) for value in (play or motion).values],
        "is_play": play is not None,
    }


def _number_the_stops(
    slider: Node,
    motion: Motion,
    stops: Sequence[Result],
    results: Sequence[Result],
    pictures: Sequence[Attributes],
) -> None:
    """In the file a slider counts the stored results, so that each key leads to the next."""
    for result, picture in zip(results, pictures, strict=True):
        value = motion.value_in(result.settings)
        nearest = min(range(len(stops)), key=lambda stop: _distance(stops[stop].value, value))
        counted = {"min": "0", "max": str(len(stops) - 1), "step": "1", "value": str(nearest)}
        picture[slider.id] = picture.get(slider.id, {}) | counted


def _as_flac(wav: bytes) -> Any:
    """The same samples in about half the bytes."""
    import av

    flac = io.BytesIO()
    with av.open(io.BytesIO(wav), "r", "wav") as source, av.open(flac, "w", "flac") as target:
        stream = target.add_stream("flac", source.streams.audio[0].rate, layout="mono")
        for frame in (*source.decode(audio=0), None):
            target.mux(stream.encode(frame))
    return memoryview(flac.getvalue())
