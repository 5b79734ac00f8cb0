"""What only the browser can do: the address bar, the clipboard, and saving or keeping a file."""

from typing import Any

from explorer.session import PageState, Session
from explorer.state.lessons import as_step
from explorer.state.link import from_link, to_link
from explorer.state.settings import Settings
from explorer.views.controls.kept_files import KeptFiles
from explorer.views.nodes import Node


class Bridge(Node):
    """Panel's own location adds a history entry for each change, which a drag would flood."""

    def __init__(self, session: Session) -> None:
        self._kept = KeptFiles(session)
        super().__init__("div.bridge", self._kept, on=self._heard, hidden=True)
        self._session = session
        #: The messages for a copy that succeeds and for one that fails.
        self._outcomes = ("", "")

    def show(self, settings: Settings, state: PageState | None = None) -> None:
        self.set(data_query=to_link(settings), data_visits=(state or self._session.state()).visits)
        self._kept.show(settings)

    def copy_address(self) -> None:
        self._outcomes = (
            "The link is on the clipboard. It holds every setting, but not an uploaded file.",
            "The browser would not copy the link. Copy it from the address bar.",
        )
        self.tell()

    def copy_step(self) -> None:
        step = as_step(self._session.settings)
        self._outcomes = (
            "The step is on the clipboard. Paste it into a file, write its title and text, "
            "and start with gabor-explorer --lesson FILE.",
            "The browser would not copy the step. Use the address bar's text as the step's link.",
        )
        self.tell(text=step)

    def download(self, name: str, content: bytes) -> None:
        self.tell(name=name, content=content)

    def _heard(self, message: dict[str, Any]) -> None:
        if "back" in message:
            self._session.come_back(from_link(str(message["back"])).settings)
        elif "new_drag" in message:
            self._session.history.end_drag()
        else:
            self._session.notify(self._outcomes[not message["copied"]])
