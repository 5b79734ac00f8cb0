"""Uploads that stay in memory, with a size limit that the server enforces."""

from collections.abc import Callable
from typing import Any

from explorer.state.entry import quoted
from explorer.state.resources import help_text
from explorer.views.controls.inputs import icon
from explorer.views.nodes import Node


class FileInput(Node):
    """The file comes in chunks, so it may be larger than one websocket message."""

    def __init__(
        self,
        most_bytes: int,
        receive: Callable[[str, bytes], None],
        refuse: Callable[[str], None],
        **attributes: Any,
    ) -> None:
        super().__init__(
            "input", type="file", data_most_bytes=most_bytes, on=self._arrived, **attributes
        )
        #: A bar for the owner to show.
        self.progress = Node("progress", hidden=True)
        self._most_bytes, self._receive, self._refuse = most_bytes, receive, refuse
        self._content = bytearray()

    def _arrived(self, part: dict[str, Any]) -> None:
        name, size, chunk = str(part["name"]), part["size"], part.get("chunk")
        content, self._content = self._content if part["start"] else bytearray(), bytearray()
        self.progress.set(hidden=True)
        if chunk is None or part["start"] != len(content):
            self._refuse(f"{quoted(name)} could not be read. Check the file and choose it again.")
        elif max(size, len(content) + len(chunk)) > self._most_bytes:
            limit = f"{self._most_bytes / 2**20:.3g} MB"
            self._refuse(f"{quoted(name)} is over the limit of {limit}. Choose a smaller file.")
        elif len(content) + len(chunk) < size:
            content += chunk
            self._content = content
            self.progress.set(hidden=False, value=len(content) / size)
        else:
            self._receive(name, b"".join([content, chunk]))


class FileButton(Node):
    def __init__(
        self,
        name: str,
        most_bytes: int,
        receive: Callable[[str, bytes], None],
        refuse: Callable[[str], None],
        kind: str = "",
    ) -> None:
        words, file = help_text("controls", name), FileInput(most_bytes, receive, refuse)
        super().__init__(
            f"label.button.{kind}",
            icon("upload_file"),
            Node("span", words["label"]),
            file,
            file.progress,
            title=words["help"],
            data_control=name,
        )
