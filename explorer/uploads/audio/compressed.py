"""Read compressed recordings, with each sample where a decoding of the whole file puts it."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, islice

import av

from explorer.uploads.audio.packet_index import SLACK, PacketIndex
from explorer.uploads.audio.packets import Packets, as_block, open_container
from explorer.uploads.audio.track import NO_LENGTH, Block, Track, Unreadable

# A lossy decoder that starts in mid-file needs this many samples before its output is right.
_PRE_ROLL = 2**18
# These fill some bands with random noise, which is the same only if decoded from the start.
_LONG_PRE_ROLLS = dict.fromkeys(("aac", "ac3", "eac3"), 2**25)
_NO_DECLARED_LENGTH = ("aac", "ac3", "eac3", "amr", "ogg")
_WEBM_INDEX = b"\x1c\x53\xbb\x6b"
# Bytes of framing that may follow the last sound of a WebM file with no index.
_WEBM_TAIL = 32


class CompressedTrack(Track):
    def __init__(self, data: bytes, demuxers: str) -> None:
        self._data, self.notes = data, []
        with open_container(data, demuxers) as container:
            packets = Packets(container)
            index = PacketIndex(packets)
            self.rate, self.channels, self._starts = index.rate, index.channels, index.starts
            self.length, self.is_exact = index.starts[-1], packets.codec == "flac"
            self._demuxer = packets.demuxer
            if 2 * index.damaged > len(index.starts):
                raise Unreadable
            if self.length:
                self._note_start_and_gaps(index)
                if not index.stopped:
                    self._note_end(index, packets, container.duration)

    def blocks(self, start: int, stop: int) -> Iterator[tuple[int, Block]]:
        with open_container(self._data, self._demuxer) as container:
            packets = Packets(container)
            pre_roll = _LONG_PRE_ROLLS.get(packets.codec, _PRE_ROLL)
            first = max(bisect_right(self._starts, start - pre_roll) - 1, 0)
            # Skipping packets is slower than seeking, but it cannot land in the wrong place.
            for index, packet in islice(enumerate(chain(packets, [None])), first, None):
                position, end = self._starts[index : index + 2]
                frames = packets.decode(packet) or []
                has_same_rate = all(frame.rate == self.rate for frame in frames)
                if (
                    end > start
                    and has_same_rate
                    and sum(f.samples for f in frames) == end - position
                ):
                    for frame in frames:
                        low = max(start - position, 0)
                        if len(block := as_block(frame)[low : max(stop - position, 0)]):
                            yield position + low, block
                        position += frame.samples
                if end >= stop:
                    return

    def _note_start_and_gaps(self, index: PacketIndex) -> None:
        if index.begins < -SLACK:
            self.notes.append(
                f"The file was trimmed, but still holds {-index.begins:.2f} s from before the "
                "cut. They are read too."
            )
        if self._demuxer == "flac" and index.begins > 0 and self._starts[1]:
            self.notes.append(f"The file was trimmed, or lost its first {index.begins:.2f} s.")
        if index.first_break is not None:
            shifted = "" if self._demuxer == "flac" else " Later times may be off."
            self.notes.append(
                f"The file is damaged, paused or joined at {index.first_break / self.rate:,.2f} s."
                + shifted
            )
        if index.stopped:
            self.notes.append(
                f"{index.stopped} Only its first part is read: {self.length / self.rate:,.2f} s."
            )

    def _note_end(self, index: PacketIndex, packets: Packets, duration: int | None) -> None:
        if self._demuxer == "mp3":
            # Given the file's size, FFmpeg would guess a length where none is declared.
            with open_container(self._data, "mp3", seekable=False) as piped:
                duration = piped.duration
        declared = 0 if self._demuxer in _NO_DECLARED_LENGTH else (duration or 0) / av.time_base
        slack = 2 / self.rate if self._demuxer in ("flac", "mp3") else SLACK
        is_short = declared > packets.seconds_reached() + slack
        if is_short or index.ends_in_mid_packet or self._ends_unfinished(packets, declared):
            self._note_cut()
        elif self._demuxer == "ogg" and not self.notes:
            # A lost page just before the last leaves no gap in the time stamps.
            stamped = float((packets.stream.duration or 0) * (packets.stream.time_base or 0))
            if stamped > self.length / self.rate + SLACK:
                self.notes.append(f"The file is damaged. It should last {stamped:,.2f} s.")
        elif self._demuxer == "flac" and not declared:
            self.notes.append(NO_LENGTH)
        elif self._demuxer in ("wav", "w64", "caf") and packets.codec.startswith("pcm"):
            # libsndfile would have read these, had their length been right.
            self.notes.append(NO_LENGTH)

    def _ends_unfinished(self, packets: Packets, declared: float) -> bool:
        """Detect a cut where no length is declared, since FFmpeg does not report one."""
        if self._demuxer == "ogg":
            page = self._data[self._data.rfind(b"OggS") :][: 2**16].ljust(27, b"\0")
            body, is_marked_last = 27 + page[26], page[5] & 4
            return not is_marked_last or len(page) < body + sum(page[27:body])
        if self._demuxer == "matroska" and not declared:
            end = packets.bytes_reached()
            return len(self._data) - end > _WEBM_TAIL and self._data.find(_WEBM_INDEX, end) < 0
        return False
