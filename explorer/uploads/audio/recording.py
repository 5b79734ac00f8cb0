"""Read excerpts of recordings held in memory, and write signals as WAV."""

import io
import re
import wave
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.state.entry import EntryError
from explorer.uploads.audio.formats import AUDIO_FORMATS, BARE_FRAMES, Format, find_format
from explorer.uploads.audio.pcm import PcmTrack
from explorer.uploads.audio.track import Track, Unreadable

MAX_BYTES = 100 * 2**20
MAX_SAMPLES = 2**21

# FFmpeg reads a WAV file with no length to its end, and would take these tags for samples.
_ONLY_TAGS = re.compile(rb"RIFF.{,4096}?data\0{4}(LIST|id3 |ID3 |cue |bext|JUNK)", re.DOTALL)


class NotARecording(EntryError):
    """The file is in no format of recordings that is known here."""


@dataclass(frozen=True, eq=False)
class Recording:
    """Read-only mono samples (full scale ±1), their rate in Hz, and notes for the user."""

    samples: NDArray[np.float64]
    rate: int
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        samples = np.asarray(self.samples, dtype=np.float64).view()
        samples.flags.writeable = False
        object.__setattr__(self, "samples", samples)


def check_size(data: bytes) -> None:
    """Refuse an empty or oversized file."""
    if not data:
        raise EntryError("The file is empty. Choose another file.")
    if len(data) > MAX_BYTES:
        raise EntryError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. "
            "Cut out the part you need and upload that."
        )


def excerpt_length(start: int, length: int, total: int) -> int:
    """Clip an excerpt to the end of a signal of `total` samples, or refuse it."""
    if not 0 <= start < total:
        raise EntryError(
            f"The excerpt cannot start at sample {start:,}. Choose a start from 0 to {total - 1:,}."
        )
    clipped = min(length, total - start)
    if not 1 <= clipped <= MAX_SAMPLES:
        raise EntryError(
            f"An excerpt cannot have {length:,} samples. Choose a length from 1 to {MAX_SAMPLES:,}."
        )
    return clipped


def check_finite(values: NDArray[np.float64], start: int) -> None:
    """Refuse NaN and infinity. Row 0 of `values` is sample `start` of the file."""
    finite = np.isfinite(values)
    if not finite.all():
        where = np.unravel_index(finite.argmin(), values.shape)
        raise EntryError(
            f"Sample {start + where[0]:,} (counting from 0) is {values[where]}, not a finite "
            "number. Replace it, or choose an excerpt without it."
        )


def _open_track(data: bytes, kind: Format) -> Track:
    if kind.may_be_pcm:
        with suppress(Unreadable):
            return PcmTrack(data)
    # PyAV is large, and most visitors never upload a compressed file.
    from explorer.uploads.audio.compressed import CompressedTrack

    return CompressedTrack(data, kind.demuxers)


class AudioFile:
    """A recording that is decoded one excerpt at a time."""

    columns: tuple[str, ...] = ()

    def __init__(self, data: bytes) -> None:
        check_size(data)
        kind, start = find_format(data)
        track = None
        with suppress(Unreadable):
            # FFmpeg wants to see the tags of bare frames, and libsndfile miscounts behind them.
            whole = kind is BARE_FRAMES
            track = _open_track(data if whole else data[start:], kind or BARE_FRAMES)
        if kind is None and not (track and track.length):
            raise NotARecording(
                f"The file is not a recording in {AUDIO_FORMATS}. Convert it to one."
            )
        name = (kind or BARE_FRAMES).name
        if track is None:
            raise EntryError(
                f"This {name} file is broken, cut short before its index, or in an encoding that "
                "cannot be read. Export it again as WAV or FLAC."
            )
        if not track.length or _ONLY_TAGS.match(data, start):
            raise EntryError(
                f"This {name} file holds no samples: it is empty, or cut short before the first. "
                "Export it again."
            )
        self.track = track
        self.rate: int = track.rate
        self.length: int = track.length
        mixed = [f"The {track.channels} channels are mixed down to mono."] * (track.channels > 1)
        self.notes: tuple[str, ...] = (*track.notes, *mixed)

    def excerpt(self, start: int, length: int, *, column: int = 0, rate: int = 44100) -> Recording:
        """Decode and mix down an excerpt. A recording has no use for `column` and `rate`."""
        samples = np.zeros(excerpt_length(start, length, self.length))
        missing, channel_peak = len(samples), 0.0
        for position, block in self.track.blocks(start, start + len(samples)):
            check_finite(block, position)
            channel_peak = max(channel_peak, np.abs(block).max())
            samples[position - start :][: len(block)] = (block / block.shape[1]).sum(axis=1)
            missing -= len(block)
        if missing and (self.track.is_exact or 2 * missing > len(samples)):
            raise EntryError(
                f"The file is damaged between samples {start:,} and {start + len(samples):,}. "
                "Choose another excerpt, or export the file again."
            )

        notes = list(self.notes)
        if missing:
            notes.append(f"The file is damaged: {missing:,} samples of this excerpt are set to 0.")
        peak = np.abs(samples).max()
        if peak > 1:
            notes.append(f"The samples reach {peak:.4g}, beyond full scale. They are not clipped.")
        if peak < 0.01 * channel_peak and channel_peak > 0.001:
            notes.append("The channels all but cancel in the mix. Export one of them alone.")
        return Recording(samples, self.rate, tuple(notes))


def read_audio(data: bytes, *, start: int = 0, length: int | None = None) -> Recording:
    """Decode `length` samples from `start`, or with no length as many as MAX_SAMPLES allows.

    Raises EntryError with a message for the user.
    """
    file = AudioFile(data)
    recording = file.excerpt(start, MAX_SAMPLES if length is None else length)
    if length is None and file.length - start > MAX_SAMPLES:
        part = f"{MAX_SAMPLES:,} from sample {start:,}" if start else f"first {MAX_SAMPLES:,}"
        note = f"The file has {file.length:,} samples. Only the {part} are read."
        return replace(recording, notes=(*recording.notes, note))
    return recording


def write_wav(samples: ArrayLike, rate: int) -> bytes:
    """Encode mono samples as 16-bit PCM, clipping those beyond full scale."""
    values = np.asarray(samples)
    if values.ndim != 1 or np.iscomplexobj(values):
        raise EntryError("Only a real mono signal can be written as WAV. Pass a 1-D real array.")
    if not 1 <= rate < 2**31:
        raise EntryError(f"A WAV file cannot have a rate of {rate} Hz. Use 1 to {2**31 - 1:,}.")
    values = values.astype(np.float64)
    check_finite(values, 0)
    # Readers divide by 32768, so this scale gives 16-bit input back bit for bit.
    pcm = np.rint(np.clip(values, -1, 32767 / 32768) * 32768).astype(np.int16)
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as writer:
        writer.setnchannels(1)
        writer.setsampwidth(2)
        writer.setframerate(rate)
        writer.writeframes(pcm.tobytes())
    return buffer.getvalue()
