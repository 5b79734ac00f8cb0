"""Demux and decode through PyAV. FFmpeg gets the file's bytes, and can open nothing else."""

import io
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import av
import numpy as np

from explorer.runtime.scheduler import checkpoint
from explorer.state.entry import EntryError
from explorer.uploads.audio.track import Block, Unreadable

#: Of all streams together. This is 15 hours of MP3 at 44.1 kHz, or 11 of a browser's Opus.
MAX_PACKETS = 2**21

# With no decoder for them, pictures and video are never unpacked.
_DECODERS = ",".join(
    [
        "mp1float,mp2,mp2float,mp3float,aac,ac3,eac3,opus,libopus,vorbis,speex,amrnb,amrwb",
        "flac,alac,wavpack,wmav1,wmav2,wmapro,wmalossless,wmavoice",
        "adpcm_ima_wav,adpcm_ima_qt,adpcm_ms,gsm_ms,pcm_alaw,pcm_mulaw,pcm_u8,pcm_s8",
        *(f"pcm_{kind}le,pcm_{kind}be" for kind in ("s16", "s24", "s32", "f32", "f64")),
    ]
)


class _Pipe(io.BytesIO):
    def seekable(self) -> bool:
        return False


def open_container(
    data: bytes, demuxers: str, *, seekable: bool = True
) -> av.container.InputContainer:
    guards = {
        "format_whitelist": demuxers,
        "codec_whitelist": _DECODERS,
        # No protocol has this name, so no path or address in the file can be opened.
        "protocol_whitelist": "none",
    }
    try:
        return av.open(
            io.BytesIO(data) if seekable else _Pipe(data),
            "r",
            format=None if "," in demuxers else demuxers,
            container_options=guards,
            metadata_errors="replace",
        )
    # A broken index can make the demuxer seek to a place that BytesIO refuses.
    except (av.FFmpegError, ValueError, OverflowError) as error:
        raise Unreadable from error


class Packets:
    """One pass over the first sound track of a file."""

    def __init__(self, container: av.container.InputContainer) -> None:
        self._container = container
        self.demuxer = container.format.name.partition(",")[0]
        tracks = [
            stream
            for stream in container.streams.audio
            if stream.codec_context and stream.codec_context.name in _DECODERS.split(",")
        ]
        if not tracks:
            if container.streams and not container.streams.audio:
                raise EntryError("The file has no sound track. Choose a recording with sound.")
            raise Unreadable
        self.stream = tracks[0]
        self._decoder = self.stream.codec_context
        self.codec: str = self._decoder.name
        if self.codec == "opus":
            self._decoder = _reference_opus(self._decoder)
        if self.codec == "flac":
            self._decoder.options = {"err_detect": "crccheck+explode"}
        #: Whether the pass ended at the limit on packets, or at a fault in the container.
        self.at_limit = self.at_fault = False
        self._last: dict[int, av.Packet] = {}

    def __iter__(self) -> Iterator[av.Packet]:
        index, self.at_fault = self.stream.index, True
        with suppress(av.FFmpegError, ValueError, OverflowError, IndexError):
            for count, packet in enumerate(self._container.demux(), 1):
                if count % 2**10 == 0:
                    checkpoint()
                if count > MAX_PACKETS:
                    self.at_limit = True
                    break
                if packet.size:
                    self._last[packet.stream_index] = packet
                    if packet.stream_index == index:
                        yield packet
            self.at_fault = False

    @property
    def rate(self) -> int:
        """The sample rate of the last packet decoded."""
        return self._decoder.sample_rate

    def seconds_reached(self) -> Fraction:
        """Where the longest stream so far ends, be it sound or video."""
        timed = (packet for packet in self._last.values() if packet.time_base)
        ends = (((p.pts or 0) + (p.duration or 0)) * p.time_base for p in timed)
        return max(ends, default=Fraction(0))

    def bytes_reached(self) -> int:
        return max(((p.pos or 0) + p.size for p in self._last.values()), default=0)

    def decode(self, packet: av.Packet | None) -> list[av.AudioFrame] | None:
        """Give a packet's sound, or None if it is damaged. Pass None to flush the decoder."""
        try:
            return self._decoder.decode(packet)
        except av.FFmpegError:
            return None


def _reference_opus(own: av.AudioCodecContext) -> av.AudioCodecContext:
    """FFmpeg's own decoder delays samples of narrow-band speech, so packets are miscounted."""
    decoder = av.CodecContext.create("libopus", "r")
    assert isinstance(decoder, av.AudioCodecContext)
    decoder.extradata, decoder.layout = own.extradata, own.layout
    decoder.options = {"request_sample_fmt": "flt"}
    return decoder


def as_block(frame: av.AudioFrame) -> Block:
    values = frame.to_ndarray()
    values = values.T if frame.format.is_planar else values.reshape(frame.samples, -1)
    if values.dtype.kind == "f":
        return values.astype(np.float64)
    full_scale = 2.0 ** (8 * values.itemsize - 1)
    return values / full_scale - (values.dtype.kind == "u")
