"""The caption of exported plots: the settings and the warnings that concern those plots alone."""

import re
from collections.abc import Collection, Sequence

from explorer.results.readouts import readouts_for
from explorer.results.scene import Drawing, Scene
from explorer.specs.plot import Plot
from explorer.state.entry import format_number
from explorer.state.settings import KINDS, Design, Settings
from explorer.tabs import TABS

#: A plot with its data, and with the pinned design's if there is one.
Drawn = tuple[Plot, Drawing, Drawing | None]

#: By setting, how a sentence names it or a quantity that depends on it. γ° depends on the lattice.
_MENTIONS = {"L": r"γ_L|P_L|\bL\b", "K": r"\bK\b", "beta": "β|γ°|B/A"}
_MENTION = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _MENTIONS.items()))


def caption(settings: Settings, scene: Scene, drawn: Sequence[Drawn], moving: str = "") -> str:
    """`moving` is a setting whose value is shown elsewhere, as in a film."""
    named = shown_settings(settings, drawn)
    parts = [scene.subject or f"{_described(settings, named - {moving})}."]
    if settings.pin and any(plot.comparable(own, pinned) for plot, own, pinned in drawn):
        parts.append(f"Faint: {_described(settings.pin, named)}.")
    elif settings.pin and any(drawing.has("pin") or drawing.table for _, drawing, _ in drawn):
        parts.append(f"Pinned: {_described(settings.pin, named)}.")
    return " ".join([*parts, *problems(settings, scene, drawn), *notes(settings, scene, drawn)])


def problems(settings: Settings, scene: Scene, drawn: Sequence[Drawn]) -> list[str]:
    """The page's warnings, with those that say why a curve is missing from these plots."""
    acting = {name for plot, _, _ in drawn for name in acting_on(settings.tab, plot.key)}
    # A warning about ℂ^K also holds on a tab that chooses its own K.
    acting |= {"K"} if "beta" in acting else set()
    return [text for text in scene.problems if _subject(text) in {None, *acting}]


def notes(settings: Settings, scene: Scene, drawn: Sequence[Drawn]) -> list[str]:
    named = shown_settings(settings, drawn)
    readouts = None if scene.subject else readouts_for(settings.design, scene)
    # Under the readouts, a note that names no quantity is about a readout.
    beside = [text for text in (readouts.notes if readouts else ()) if _subject(text) in named]
    return [*beside, *(text for text in scene.notes if _subject(text) in {None, *named})]


def acting_on(tab: str, key: str) -> list[str]:
    """The names of the settings that can change this plot."""
    acts, strips = TABS[tab].acts, TABS[tab].strips
    card = next((card for card, strip in strips.items() if strip == key), key)
    return acts[card].split() if card in acts else list(KINDS)


def shown_settings(settings: Settings, drawn: Sequence[Drawn]) -> set[str]:
    """As `acting_on`, but with L only where something that depends on it is drawn."""
    return {
        name
        for plot, drawing, _ in drawn
        for name in acting_on(settings.tab, plot.key)
        if name != "L" or _depends_on_L(plot, drawing)
    }


def _depends_on_L(plot: Plot, drawing: Drawing) -> bool:
    layers = [layer for layer in plot.layers if drawing.has(layer.key)]
    words = [drawing.title or plot.title, *drawing.table]
    words += [layer.label for layer in plot.named_layers(drawing)]
    has_colour = any(layer.colour in ("compact", "cut") for layer in layers)
    return has_colour or any(_subject(text) == "L" for text in words)


def _subject(sentence: str) -> str | None:
    """The setting that the sentence mentions first."""
    return mention.lastgroup if (mention := _MENTION.search(sentence)) else None


def _described(design: Design, named: Collection[str]) -> str:
    parts = {
        "alpha": f"α = {format_number(design.alpha)}",
        "beta": f"β = {format_number(design.beta)}",
        "L": f"L = {design.L}",
        "K": f"K = {design.K}",
    }
    if isinstance(design, Settings) and design.hop and design.M:
        parts |= {"hop": f"hop = {design.hop}", "M": f"M = {design.M}"}
    words = [text for name, text in parts.items() if name in named]
    words += ["LTFAT section"] * (design.rule != "paper" and "section" in named)
    return ", ".join([design.describe_window(), *words])
