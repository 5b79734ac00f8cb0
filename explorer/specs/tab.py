"""A tab without its widgets: what the page, figures, lesson files and notebooks start from."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from explorer.results.on_line import with_warning
from explorer.results.redraw import Request, Scenes
from explorer.results.scene import Scene
from explorer.specs.plot import Plot
from explorer.state.settings import Settings

#: New values of settings, by name.
Changes = dict[str, Any]


@dataclass(frozen=True)
class TabSpec:
    plots: tuple[Plot, ...] = ()
    #: The tab's own scenes, from rough to final. It runs off the event loop.
    compute: Scenes = lambda request: iter(())
    #: Plots drawn as a thin strip above another, by the key of that other.
    strips: Mapping[str, str] = field(default_factory=dict)
    #: The plots that come first where only a few fit.
    first: tuple[str, ...] = ()
    #: Whether a search for failures on ℝ follows the tab's scenes, and may add a warning.
    warns_on_line: bool = True
    #: Whether Play shows only the first scene of each picture, since the last takes seconds.
    plays_rough: bool = False
    #: By plot, what a click at (x, y) changes, given the request and the scene that is shown.
    clicks: Mapping[str, Callable[[Request, Scene, float, float], Changes]] = field(
        default_factory=dict
    )
    #: By a setting that is a list, the other settings that change when this value is chosen.
    choices: Mapping[str, Callable[[Settings, Scene | None, str], Changes]] = field(
        default_factory=dict
    )

    def scenes(self, request: Request) -> Iterator[Scene]:
        scenes = self.compute(request)
        return with_warning(scenes, request.settings) if self.warns_on_line else scenes
