"""The whole page under a notebook cell."""

import html
from dataclasses import dataclass
from functools import cache

from explorer.state.link import query_of


@dataclass(frozen=True)
class Embedded:
    """Jupyter shows this as the running app."""

    url: str
    height: int

    def _repr_html_(self) -> str:
        return (
            f'<iframe src="{html.escape(self.url)}" title="Gabor Explorer" allow="clipboard-write" '
            f'style="width: 100%; height: {self.height:d}px; border: 0"></iframe>'
        )


def show(link: str = "", *, height: int = 820) -> Embedded:
    """Show the explorer under a notebook cell, with the settings of `link` if one is given.

    The app is served from the kernel on loopback, so the browser must be on the same machine.
    """
    return Embedded(f"{_server_address()}?{query_of(link)}", height)


@cache
def _server_address() -> str:
    # Imported late, so that `import explorer.uploads.audio` does not load Panel.
    from explorer.serving.server import serve_in_background

    return serve_in_background()
