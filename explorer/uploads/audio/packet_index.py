"""Count the samples in every packet of a compressed recording, decoding as few as possible.

Headers and time stamps are too rough to find a sample by: WebM rounds to milliseconds, and a
browser may write no length at all.
"""

from array import array
from collections import deque
from collections.abc import Hashable, Iterable, Iterator

import av

from explorer.uploads.audio.packets import Packets

#: Samples of all channels that may be decoded to count them. This is 3 hours of stereo WMA.
MAX_DECODED = 2**30
#: Seconds by which the time stamps of a whole file may be off.
SLACK = 0.15

# The encoder's padding is cut from this many packets at either end, at most.
_PADDED = 8


class PacketIndex:
    def __init__(self, packets: Packets) -> None:
        self.rate = self.channels = 0
        #: The first sample of each packet, then that of the decoder's flush, then the length.
        self.starts = array("q", [0])
        #: The first sample after a gap, a join or a damaged packet.
        self.first_break: int | None = None
        #: The count of packets that would not decode.
        self.damaged = 0
        self.ends_in_mid_packet = False
        #: The time stamp of the first sound, in seconds.
        self.begins = 0.0
        self._packets = packets
        self._tick = float(packets.stream.time_base or 0)
        self._ticks_are_samples = round(self._tick * packets.stream.rate, 9) == 1
        #: The time stamp that the next packet should have.
        self._expected_stamp: float | None = None
        #: Why the count stops before the file's end, if it does.
        self.stopped = self._count()

    def _count(self) -> str:
        packets = self._packets
        sizes: dict[Hashable, int] = {}
        previous: av.Packet | None = None
        decoded = nonempty = 0
        was_decoded = True
        for packet, following in _with_following(packets):
            if nonempty and packets.demuxer == "ogg" and packet.has_sidedata("strings_metadata"):
                return "The file is joined from several recordings."
            if packets.demuxer == "flac" and (following or nonempty) and self._is_spliced(packet):
                self._expected_stamp = self._expected_stamp or 0.0
                self.starts.append(self.starts[-1])
                continue
            self._check_gap(packet)
            size_key = self._size_key(packet, previous)
            size = sizes.get(size_key) if following == _PADDED else None
            if size is None:
                if not was_decoded:
                    packets.decode(previous)
                frames = self._decode(packet, is_last=not following)
                if not self._has_first_rate(frames):
                    return "The file is joined from recordings with different rates."
                size, was_decoded = sum(frame.samples for frame in frames), True
                nonempty += bool(size)
                decoded += size * self.channels
                if size_key and nonempty > _PADDED and size:
                    sizes[size_key] = size
            else:
                was_decoded = False
            self._add(packet, size, is_timed=nonempty > 1 or packets.demuxer == "flac")
            previous = packet
            if decoded > MAX_DECODED:
                break
        if packets.at_limit or decoded > MAX_DECODED:
            return "The file is very long."
        held_back = packets.decode(None) or []
        if self._has_first_rate(held_back):
            self.starts.append(self.starts[-1] + sum(frame.samples for frame in held_back))
        return "The file is damaged." if packets.at_fault else ""

    def _size_key(self, packet: av.Packet, previous: av.Packet | None) -> Hashable:
        """Give a key that only packets with as many samples share, or None if there is none."""
        codec, start = self._packets.codec, bytes(memoryview(packet)[:3])
        if codec.startswith("mp") or self._packets.demuxer == "aac":
            # These frames have a header, whose third byte gives the rate.
            return start
        if codec == "vorbis" and previous is not None:
            # The first byte gives the size of a block, and a packet has half of two blocks.
            return packet.duration, memoryview(previous)[0], start[0]
        if codec in ("aac", "ac3", "eac3", "opus", "amrnb") or (
            codec in ("flac", "alac") and self._ticks_are_samples
        ):
            return packet.duration, start[0]
        return None

    def _decode(self, packet: av.Packet, *, is_last: bool) -> list[av.AudioFrame]:
        frames = self._packets.decode(packet)
        if is_last and (frames is None or _is_half_mp3(packet, self._packets.codec)):
            self.ends_in_mid_packet = True
            return []
        if frames is None:
            self.damaged += 1
            self._mark_break()
        return frames or []

    def _has_first_rate(self, frames: list[av.AudioFrame]) -> bool:
        """Compare with the first decoded frame's rate, since a header may give half of it."""
        if frames and not self.rate:
            self.rate, self.channels = frames[0].rate, frames[0].layout.nb_channels
            self.begins = (frames[0].pts or 0) * self._tick
        # The first MP3 frame of a new rate is still labelled with the old one.
        return all(frame.rate == self._packets.rate == self.rate > 0 for frame in frames)

    def _add(self, packet: av.Packet, size: int, *, is_timed: bool) -> None:
        """Padding is cut from the first packet, so its size does not tell the next time stamp."""
        self.starts.append(self.starts[-1] + size)
        stamp = self._expected_stamp if packet.pts is None else packet.pts * self._tick
        if is_timed and self.rate and stamp is not None:
            self._expected_stamp = stamp + size / self.rate

    def _check_gap(self, packet: av.Packet) -> None:
        if packet.pts is None or self._expected_stamp is None:
            return
        gap = packet.pts * self._tick - self._expected_stamp
        if self._packets.demuxer == "flac" and gap > 0:
            # FLAC numbers its samples, so those after a damaged stretch keep their places.
            self.starts[-1] += round(gap / self._tick)
            self._expected_stamp += gap
        elif abs(gap) > SLACK:
            self._mark_break()

    def _is_spliced(self, packet: av.Packet) -> bool:
        """Around damage, FLAC frames come in one packet, stamped with the time of any of them."""
        if packet.pts is None:
            return True
        if (
            self._expected_stamp is not None
            and abs(packet.pts * self._tick - self._expected_stamp) < self._tick / 2
        ):
            # Right after a lost packet, a stamp with no gap is only FFmpeg's guess.
            return self.starts[-1] == self.starts[-2]
        # A single frame needs its last byte.
        return bool(self._packets.decode(av.Packet(bytes(packet)[:-1])))

    def _mark_break(self) -> None:
        # A file may start in mid-frame.
        if self.first_break is None and self.starts[-1]:
            self.first_break = self.starts[-1]


def _with_following(packets: Iterable[av.Packet]) -> Iterator[tuple[av.Packet, int]]:
    """Give each packet with the count of those after it, up to _PADDED."""
    waiting: deque[av.Packet] = deque()
    for packet in packets:
        waiting.append(packet)
        if len(waiting) > _PADDED:
            yield waiting.popleft(), _PADDED
    while waiting:
        yield waiting.popleft(), len(waiting)


def _is_half_mp3(packet: av.Packet, codec: str) -> bool:
    """The MP3 decoder takes half a frame without complaint, but its parser waits for the rest."""
    return codec == "mp3float" and not av.CodecContext.create(codec, "r").parse(bytes(packet))
