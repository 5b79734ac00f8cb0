"""An upload button that keeps the file in memory and enforces its size limit on the server."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from explorer.views.controls import described

_CHUNK_BYTES = 4 * 2**20


class FileButton(pmui.FileInput):
    """The browser checks the size too, but only the server can be relied on to."""

    def __init__(
        self,
        name: str,
        most_bytes: int,
        receive: Callable[[str, bytes], None],
        refuse: Callable[[str], None],
        **options: Any,
    ) -> None:
        words = described(name)
        super().__init__(
            **words,
            uploaded_label=words["label"],
            max_file_size=most_bytes,
            chunk_size=_CHUNK_BYTES,
            size="small",
            align="center",
            **options,
        )
        self._most_bytes, self._receive, self._refuse = most_bytes, receive, refuse
        self._start()

    def _start(self) -> None:
        self._chunks: list[bytes] = []
        self._received, self._file_name = 0, ""

    def _handle_msg(self, msg: Any) -> None:
        status = msg.get("status")
        if status == "upload_event":
            self._received += len(msg["data"])
            self._file_name = str(msg["name"])
            if self._received > self._most_bytes:
                self._chunks.clear()
            else:
                self._chunks.append(bytes(msg["data"]))
            return
        name, content, received = self._file_name, b"".join(self._chunks), self._received
        self._start()
        if status == "finished":
            self._send_msg({"status": "finished"})
        if status == "error" or received > self._most_bytes:
            self._refuse(
                f"The file could not be taken: it is over {self._most_bytes / 2**20:.3g} MB, or "
                "cannot be read. Choose a smaller one."
            )
        elif status == "finished":
            self._receive(name, content)
