"""Gzip for the page and its scripts. A script is compressed once, not for each visitor."""

from typing import ClassVar

from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.web import Application, GZipContentEncoding


class _CachedGzip(GZipContentEncoding):
    #: By the ETag of a static file, which is the hash of its content.
    packed: ClassVar[dict[str, bytes]] = {}

    def __init__(self, request: HTTPServerRequest) -> None:
        super().__init__(request)
        self._request = request
        self._key = ""
        self._pieces: list[bytes] = []
        self._bytes_to_come = 0
        self._is_sent = False

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        self._gzipping &= status_code == 200 and self._request.method == "GET"
        if self._gzipping and "/static/" in self._request.path:
            self._key = headers.get("Etag", "")
            self._bytes_to_come = int(headers.get("Content-Length", 0))
        if (body := self.packed.get(self._key)) is None:
            return super().transform_first_chunk(status_code, headers, chunk, finishing)
        self._is_sent = True
        headers["Content-Encoding"], headers["Vary"] = "gzip", "Accept-Encoding"
        headers["Content-Length"] = str(len(body))
        return status_code, headers, body

    def transform_chunk(self, chunk: bytes, finishing: bool) -> bytes:
        if self._is_sent:
            return b""
        piece = super().transform_chunk(chunk, finishing)
        if self._key and self._gzipping:
            self._pieces.append(piece)
            self._bytes_to_come -= len(chunk)
            # A download that the visitor broke off finishes too, but short.
            if finishing and self._bytes_to_come == 0:
                self.packed[self._key] = b"".join(self._pieces)
        return piece


def compress_responses(application: Application) -> None:
    if _CachedGzip not in application.transforms:
        application.add_transform(_CachedGzip)
