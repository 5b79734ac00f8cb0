"""The caption of exported plots: the settings and the warnings that concern those plots alone."""

from collections.abc import Iterable, Sequence

from explorer.results.readouts import describe, readouts_for
from explorer.results.scene import Drawing, Note, Scene
from explorer.specs.plot import Plot
from explorer.state.resources import help_tables
from explorer.state.settings import APPEARANCE, DESIGN_NAMES, KINDS, Settings, labels

#: A plot with its data, and with the pinned design's if there is one.
Drawn = tuple[Plot, Drawing, Drawing | None]
#: A plot with the scene of its tab.
Shown = tuple[Scene, Drawn]

# These choose what is shown, which the plot's own legend and axes say.
_SHOWN = APPEARANCE | {"tab", "tour", "focus", "pin", "upload"}
_SHOWN |= {"tight", "show_g", "show_cut", "axis", "axes", "mosaic", "aim", "along", "across"}
# The scene's note gives the rate in use, which a sound file may fix.
_SHOWN |= {"rate", "fs"}


def caption(settings: Settings, scene: Scene, drawn: Sequence[Drawn], moving: str = "") -> str:
    """Describe plots of one tab. `moving` is a setting whose value is shown elsewhere."""
    return " ".join([_subject(settings, scene, drawn, moving), *notes(settings, scene, drawn)])


def joint_caption(settings: Settings, shown: Sequence[Shown]) -> str:
    """Describe plots of any tabs. One that is not of the settings' design is described apart."""
    own = [entry for scene, entry in shown if not scene.subject]
    parts = [_subject(settings, Scene({}), own)] if own else []
    parts += [
        f"“{entry[0].title}”: {_subject(settings, scene, [entry])}"
        for scene, entry in shown
        if scene.subject
    ]
    parts += (note for scene, entry in shown for note in notes(settings, scene, [entry]))
    return " ".join(dict.fromkeys(parts))


def _subject(settings: Settings, scene: Scene, drawn: Sequence[Drawn], moving: str = "") -> str:
    named = _settings_behind(settings, drawn)
    parts = [scene.subject or f"{describe(settings, named - {moving})}."]
    parts += _other_settings(settings, named - {moving})
    if settings.pin and any(plot.comparable(own, pinned) for plot, own, pinned in drawn):
        parts.append(f"Faint: {describe(settings.pin, _behind_pin(settings, drawn))}.")
    elif settings.pin and any(drawing.has("pin") or drawing.table for _, drawing, _ in drawn):
        parts.append(f"Pinned: {describe(settings.pin, _behind_pin(settings, drawn))}.")
    return " ".join(parts)


def notes(settings: Settings, scene: Scene, drawn: Sequence[Drawn]) -> list[Note]:
    """The page's problems and notes that concern these plots, the problems first."""
    subjects = _settings_behind(settings, drawn) | {plot.key for plot, _, _ in drawn}
    readouts = None if scene.subject else readouts_for(settings.design, scene)
    found = [Note.of(text, "problem") for text in scene.problems]
    found += map(Note.of, (*(readouts.notes if readouts else ()), *scene.notes))
    return [note for note in found if not note.about or note.about & subjects]


def _settings_behind(settings: Settings, drawn: Sequence[Drawn]) -> set[str]:
    return {name for plot, _, _ in drawn for name in plot.depends_on(settings)}


def _behind_pin(settings: Settings, drawn: Sequence[Drawn]) -> set[str]:
    return _settings_behind(settings.with_design(settings.pin or settings), drawn)


def _other_settings(settings: Settings, named: set[str]) -> Iterable[str]:
    """A sentence for each named setting outside the design that is not at its default."""
    changed = settings.differences(Settings()) & named - {*DESIGN_NAMES, "hop", "M", *_SHOWN}
    for name in filter(changed.__contains__, KINDS):
        label = help_tables()["controls"].get(name, {}).get("label", name)
        value = getattr(settings, name)
        yield f"{label}: {labels(name).get(value) or KINDS[name].write_typed(value)}."
