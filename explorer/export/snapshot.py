"""What is on the screen when an export is asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.specs.plot import Plot
from explorer.state.settings import Settings

#: Of every exported file's layout.
VERSION = 1


@dataclass(frozen=True)
class Snapshot:
    request: Request
    plots: tuple[Plot, ...]
    #: The open tab's results, computed only for the exports that draw them.
    scenes: Callable[[Request], Iterator[Scene]]

    @property
    def settings(self) -> Settings:
        return self.request.settings

    @property
    def focus(self) -> str:
        """The key of the plot that is shown alone, if this tab has it."""
        focus = self.settings.focus
        return focus if any(plot.key == focus for plot in self.plots) else ""

    def final_scene(self) -> Scene:
        *_, scene = self.scenes(self.request)
        return scene

    def pinned_scene(self) -> Scene | None:
        return self.request.pinned_scene(self.scenes)
