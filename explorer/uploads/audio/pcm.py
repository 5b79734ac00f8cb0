"""Read uncompressed recordings with libsndfile, which goes straight to any sample."""

import io
from collections.abc import Iterator
from contextlib import suppress

import soundfile

from explorer.uploads.audio.track import NO_LENGTH, Block, Track, Unreadable

_BLOCK_VALUES = 2**18
# Writers to a pipe declare about 2³¹ bytes or more in place of a length.
_ENDLESS = 2**31 - 2**21


class _SeeminglyEndless(io.BytesIO):
    """Reports a huge size, so that libsndfile gives the header's length without clipping it."""

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return super().seek(offset + (_ENDLESS if whence == io.SEEK_END else 0), whence)


class PcmTrack(Track):
    def __init__(self, data: bytes) -> None:
        self._data = data
        try:
            with soundfile.SoundFile(io.BytesIO(data)) as file:
                self.rate, self.channels, self.length = file.samplerate, file.channels, file.frames
                container, encoding = file.format, file.subtype
        except soundfile.SoundFileError as error:
            raise Unreadable from error
        if not self.length or encoding.startswith(("MPEG", "ALAC")):
            raise Unreadable
        self.notes = []
        declared = self.length
        with (
            suppress(soundfile.SoundFileError),
            soundfile.SoundFile(_SeeminglyEndless(data)) as file,
        ):
            declared = file.frames
        if container == "W64":
            # Here libsndfile ignores the header's length altogether.
            if int.from_bytes(data[16:24], "little") > len(data):
                self._note_cut()
        elif declared * self.channels > _ENDLESS // 8:
            self.notes.append(NO_LENGTH)
        elif declared > self.length:
            self._note_cut()

    def blocks(self, start: int, stop: int) -> Iterator[tuple[int, Block]]:
        with (
            suppress(soundfile.SoundFileError),
            soundfile.SoundFile(io.BytesIO(self._data)) as file,
        ):
            position = file.seek(start) if file.seekable() else 0
            step = _BLOCK_VALUES // self.channels
            while position < stop:
                end = start if position < start else stop
                block = file.read(min(end - position, step), always_2d=True)
                if not len(block):
                    return
                if position >= start:
                    yield position, block
                position += len(block)
