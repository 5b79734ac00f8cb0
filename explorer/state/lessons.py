"""Presets and the steps of the tour: settings with a sentence on what to look at."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from explorer.state.entry import EntryError, quoted
from explorer.state.goal import Goal, parse_goal
from explorer.state.history import with_looks
from explorer.state.link import Loaded, from_link, from_pairs, query_of, to_link
from explorer.state.motion import Motion, read_motion
from explorer.state.resources import help_tables, read_toml
from explorer.state.settings import APPEARANCE, KINDS, Settings, labels
from explorer.state.sound import FILE_SETTINGS

MOST_PLOTS = 3
_FIELDS = ("id", "title", "text", "link", "plot", "control", "vary", "play", "goal", "click")
#: Settings that may always change without making a lesson's text false.
_FREE = APPEARANCE | {"tour", "focus"}
#: On other tabs these only add strips to the sliders.
_TUNING = frozenset({"aim", "limits", "along", "across", "free", "hold"})
_own_tour: list["Lesson"] = []


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    settings: Settings
    #: The settings that must be as given for the text to be true.
    fixed: frozenset[str]
    #: The plots and the controls that the text talks about.
    plots: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    #: What a presentation's first PageDown plays, and the slider of the lesson file.
    play: Motion | None = None
    goal: Goal | None = None
    #: Whether a lesson file answers clicks on the step's plots, beside its slider.
    click: bool = False

    @property
    def id(self) -> int:
        """The N of `tour=N`; 0 for a preset."""
        return self.settings.tour

    def applied_to(self, current: Settings) -> Settings:
        """The visitor's own pin stays, but one that another lesson brought does not."""
        was_brought = any(current.pin == other.settings.pin for other in (*presets(), *tour()))
        pin = self.settings.pin or (None if was_brought else current.pin)
        return replace(with_looks(self.settings, current), pin=pin)

    def broken_by(self, settings: Settings) -> list[str]:
        """The names of the settings that the text depends on, and that have changed."""
        changed = self.fixed & settings.differences(self.settings)
        if "upload" in changed:
            # These came with the file, so the file is the one change to name.
            changed -= FILE_SETTINGS
        return ["tab"] if "tab" in changed else [name for name in KINDS if name in changed]

    def holds(self, settings: Settings) -> bool:
        return all(getattr(settings, name) == getattr(self.settings, name) for name in self.fixed)


@cache
def presets() -> tuple[Lesson, ...]:
    """The first is the default."""
    return tuple(
        _lesson({name: value for name, value in entry.items() if name != "group"}, 0)
        for entry in read_toml("presets.toml")["preset"]
    )


def presets_by_reader() -> dict[str, list[Lesson]]:
    """By the heading of their group, in the order of the menu."""
    file = read_toml("presets.toml")
    groups: dict[str, list[Lesson]] = {heading: [] for heading in file["groups"].values()}
    for entry, preset in zip(file["preset"], presets(), strict=True):
        groups[file["groups"][entry["group"]]].append(preset)
    return groups


def tour() -> tuple[Lesson, ...]:
    return tuple(_own_tour) or _built_in_tour()


def replace_tour(steps: Sequence[Lesson]) -> None:
    """For every visitor of this process. No steps bring the built-in tour back."""
    _own_tour[:] = steps


def preset_for(settings: Settings) -> Lesson | None:
    """The preset whose text describes these settings, if any."""
    fitting = [preset for preset in presets() if preset.holds(settings)]
    return min(fitting, key=lambda p: len(settings.differences(p.settings)), default=None)


def tour_step(settings: Settings) -> Lesson | None:
    return next((step for step in tour() if step.id == settings.tour), None)


def opened(pairs: Iterable[tuple[str, str]]) -> Loaded:
    """As `from_pairs`, but a link that names a step and nothing else opens that step."""
    pairs = list(pairs)
    settings, problems = from_pairs(pairs)
    step = tour_step(settings)
    if step and not {name for name, _ in pairs if name in KINDS} - _FREE:
        settings = replace(step.applied_to(settings), focus=settings.focus or step.settings.focus)
    elif settings.tour and not step:
        problems = (*problems, f"The tour has no step with the number {settings.tour}.")
    return Loaded(settings, problems)


def as_step(settings: Settings) -> str:
    """The TOML of a step that opens on these settings."""
    plain = replace(with_looks(settings, Settings()), tour=0, focus="", upload="no")
    plot = f'plot = "{settings.focus}"\n' if settings.focus else ""
    return (
        '[[step]]\ntitle = "A title"\ntext = "What to do, and what to notice."\n'
        f'link = "{to_link(plain)}"\n{plot}'
        '# control = ["alpha", "beta"]  # Marks these, and keeps the text while they move.\n'
        '# play = "alpha=0.3:0.9"  # What a clicker plays.\n'
        '# goal = "B/A < 2"  # The page says when this is met.\n'
    )


def steps_from(entries: Sequence[Any]) -> tuple[Lesson, ...]:
    """Raises EntryError with the number of the first faulty step, and the cause."""
    steps: list[Lesson] = []
    for place, entry in enumerate(entries, 1):
        try:
            if not isinstance(entry, dict):
                raise EntryError("It is not a table. Start each step with a line [[step]].")
            number = entry.get("id", place)
            if type(number) is not int or not 1 <= number <= 99:
                raise EntryError(
                    f"Its id is {quoted(str(number))}. Use a number from 1 to 99, without quotes."
                )
            if number in (ids := [step.id for step in steps]):
                raise EntryError(
                    f"Its id, {number}, is also that of step {ids.index(number) + 1}. "
                    "Give it another; a step without an id has its place as one."
                )
            steps.append(_lesson(entry, number))
        except EntryError as error:
            raise EntryError(f"step {place}: {error}") from None
    return tuple(steps)


@cache
def _built_in_tour() -> tuple[Lesson, ...]:
    return steps_from(read_toml("tour.toml")["step"])


def _lesson(entry: dict[str, Any], number: int) -> Lesson:
    if unknown := [name for name in entry if name not in _FIELDS]:
        raise EntryError(f"{quoted(unknown[0])} is unknown. Use {', '.join(_FIELDS)}.")
    title, text, link = (_text(entry, name) for name in ("title", "text", "link"))
    settings, problems = from_link(query_of(link))
    if problems:
        raise EntryError(f"Its link is damaged. {' '.join(problems)}")
    plots = _names(entry, "plot", filter(None, labels("focus")))
    if len(plots) > MOST_PLOTS:
        raise EntryError(f"It names {len(plots)} plots. At most {MOST_PLOTS} can be read at once.")
    controls = _names(entry, "control", [*help_tables()["controls"], "readouts"])
    free = {*_FREE, *controls, *_names(entry, "vary", KINDS)}
    play = _play(_text(entry, "play"), settings) if "play" in entry else None
    if play:
        free.add(play.setting)
        # Play stands beside that control, so it must be in view.
        controls = tuple(dict.fromkeys((*controls, play.setting)))
    if "family" in free:
        free.add("weights")
    if settings.pin is None:
        free.add("pin")
    if settings.tab != "sound":
        free |= {"upload", *FILE_SETTINGS}
    if settings.tab != "tune":
        free |= _TUNING
    fixed = frozenset(KINDS.keys() - free)
    goal = parse_goal(_text(entry, "goal")) if "goal" in entry else None
    # Released lessons have no such field, and were told to ask for clicks with the word.
    if not isinstance(click := entry.get("click", "click" in text.lower()), bool):
        raise EntryError("Its click is neither true nor false. Write click = true, without quotes.")
    settings = replace(settings, tour=number)
    return Lesson(title, text, settings, fixed, plots, controls, play, goal, click)


def _play(text: str, settings: Settings) -> Motion:
    try:
        return read_motion(text, settings)
    except EntryError as error:
        raise EntryError(f"play = {error}") from None


def _text(entry: dict[str, Any], name: str) -> str:
    if name not in entry:
        raise EntryError(f'It has no {name}. Add a line {name} = "…".')
    if not isinstance(entry[name], str):
        raise EntryError(f"Its {name} is not text. Put it in quotes.")
    return str(entry[name]).strip()


def _names(entry: dict[str, Any], field: str, known: Iterable[str]) -> tuple[str, ...]:
    given, known = entry.get(field, []), list(known)
    names = given if isinstance(given, list) else [given]
    for name in names:
        if name not in known:
            near = get_close_matches(str(name), known, 1)
            way_out = f"Did you mean {near[0]}?" if near else f"Use one of {', '.join(known)}."
            raise EntryError(f"{field} = {quoted(str(name))} is unknown. {way_out}")
    return tuple(names)
