"""Open an uploaded signal: a recording, a NumPy array or a table in text."""

from explorer.uploads.base import Upload
from explorer.uploads.recognise import open_upload

__all__ = ["Upload", "open_upload"]
