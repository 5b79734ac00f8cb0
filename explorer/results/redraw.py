"""One redraw: from a request to all that is shown for it."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from explorer.results.goal import for_goal
from explorer.results.readouts import readouts_for
from explorer.results.scene import Drawing, Readouts, Scene, Zoom
from explorer.results.sound.lab import SoundLab
from explorer.state.settings import Settings
from numerics import GaborError


@dataclass(frozen=True)
class Request:
    """Everything a tab's results depend on, fixed at one moment, for use on another thread."""

    settings: Settings
    lab: SoundLab
    zoom: Zoom | None
    pinned: bool = False

    def pinned_scene(self, scenes: Callable[["Request"], Iterator[Scene]]) -> Scene | None:
        """What a tab shows for the pinned design, if there is one and it can be shown."""
        if self.settings.pin is None:
            return None
        swapped = replace(self.settings.with_design(self.settings.pin), pin=self.settings.design)
        try:
            return next(scenes(replace(self, settings=swapped, pinned=True)), None)
        except GaborError:
            return None


#: A tab's function from a request to its scenes, from rough to final.
Scenes = Callable[[Request], Iterator[Scene]]


@dataclass(frozen=True)
class Result:
    """All that the page shows at one set of settings, such as one value of a motion."""

    settings: Settings
    #: The tab's scene. It has no drawings where the settings were refused.
    scene: Scene
    #: Why the settings were refused, if they were.
    refusal: str = ""
    pinned: Scene | None = None
    readouts: Readouts | None = None
    pinned_readouts: Readouts | None = None
    #: The value of what moves, and a text such as "α = 0.55".
    value: Any = None
    label: str = ""

    def drawing(self, key: str) -> Drawing:
        """The plot's drawing. Where the settings were refused it is empty, and says why."""
        return self.scene.drawings.get(key) or Drawing(finding=self.refusal)

    def pinned_drawing(self, key: str) -> Drawing | None:
        return self.pinned.drawings.get(key) if self.pinned else None


def result_of(request: Request, scenes: Scenes, keys: Collection[str] | None = None) -> Result:
    """The final result, with only the plots that `keys` names."""
    *_, final = refinements(request, scenes)
    pinned = _only(final.pinned, keys) if final.pinned else None
    return replace(final, scene=_only(final.scene, keys), pinned=pinned)


def refinements(request: Request, scenes: Scenes) -> Iterator[Result]:
    """The request's result with each of the tab's scenes, from rough to final."""
    settings, pinned = request.settings, request.pinned_scene(scenes)
    beside = readouts_for(settings.pin, pinned)
    try:
        for scene in scenes(request):
            if readouts := readouts_for(settings.design, scene):
                readouts = for_goal(readouts, scene, settings, request.lab)
            yield Result(settings, scene, "", pinned, readouts, beside)
    except GaborError as refusal:
        readouts = readouts_for(settings.design, None)
        yield Result(settings, Scene({}), str(refusal), None, readouts, beside)


def _only(scene: Scene, keys: Collection[str] | None) -> Scene:
    if keys is None:
        return scene
    return replace(scene, drawings={key: d for key, d in scene.drawings.items() if key in keys})
