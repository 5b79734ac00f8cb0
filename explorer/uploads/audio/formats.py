"""Tell the format of a recording by its first bytes."""

import re
from typing import NamedTuple

AUDIO_FORMATS = "WAV, MP3, M4A, FLAC, OGG, WebM or AIFF"


class Format(NamedTuple):
    name: str
    signature: bytes
    #: The only ones of FFmpeg that may read it. None of them opens another file.
    demuxers: str
    may_be_pcm: bool = False


#: Bare frames need not start at the first byte, so only a decoder can recognise them for sure.
BARE_FRAMES = Format("MP3 or AAC", rb"\xff[\xe2-\xfd]|\x0b\x77", "mp3,aac,ac3,eac3")
_FORMATS = (
    Format("WAV", rb"(RIFF|RIFX|RF64|BW64)....WAVE", "wav", may_be_pcm=True),
    Format("W64", rb"riff\x2e\x91\xcf\x11", "w64", may_be_pcm=True),
    Format("AIFF", rb"FORM....AIF[FC]", "aiff", may_be_pcm=True),
    Format("CAF", rb"caff\0\x01", "caf", may_be_pcm=True),
    Format("AU", rb"\.snd\0|dns\..\0\0\0", "au", may_be_pcm=True),
    Format("FLAC", rb"fLaC", "flac"),
    Format("OGG", rb"OggS", "ogg"),
    Format("M4A or MP4", rb"\0...(ftyp|moov|mdat|wide)", "mov"),
    Format("WebM or MKV", rb"\x1a\x45\xdf\xa3", "matroska"),
    Format("AVI", rb"RIFF....AVI ", "avi"),
    Format("WMA", rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11", "asf"),
    Format("AMR", rb"#!AMR", "amr"),
    Format("WavPack", rb"wvpk", "wv"),
    BARE_FRAMES,
)
_ID3_TAG = re.compile(rb"ID3[\x02-\x04]..([\0-\x7f]{4})", re.DOTALL)
_MOST_TAGS = 16


def find_format(data: bytes) -> tuple[Format | None, int]:
    """Give the format, if the file announces one, and where it starts after any ID3 tags."""
    start = 0
    for _ in range(_MOST_TAGS):
        if tag := _ID3_TAG.match(data, start):
            start = tag.end() + sum(byte << 7 * place for place, byte in enumerate(tag[1][::-1]))
    head = data[start : start + 16]
    known = (each for each in _FORMATS if re.match(each.signature, head, re.DOTALL))
    return next(known, BARE_FRAMES if start else None), start
