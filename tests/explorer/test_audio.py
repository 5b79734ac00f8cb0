import io
import struct
import tracemalloc
import wave
from functools import cache

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal

from explorer.state.entry import EntryError
from explorer.uploads import open_upload
from explorer.uploads.audio.inspection import audio_format, check_container
from explorer.uploads.audio.recording import MAX_BYTES, MAX_SAMPLES, read_audio, write_wav

VALUES = [0.0, 0.5, -0.5, -1.0, 0.25]
PCM16 = struct.pack("<5h", 0, 16384, -16384, -32768, 8192)
LOSSY = [("OGG", "VORBIS"), ("OGG", "OPUS"), ("MP3", "MPEG_LAYER_III")]
LOSSLESS = [(name, "PCM_16") for name in ("WAV", "WAVEX", "RF64", "AIFF", "W64", "AU", "FLAC")]


def wav(body, *, bits=16, code=1, channels=1, rate=8000, order="<", extra=b"", size=None):
    align = channels * bits // 8
    fmt = struct.pack(order + "HHIIHH", code, channels, rate, rate * align, align, bits) + extra
    chunks = b"WAVEfmt " + struct.pack(order + "I", len(fmt)) + fmt
    chunks += b"data" + struct.pack(order + "I", len(body) if size is None else size) + body
    return (b"RIFF" if order == "<" else b"RIFX") + struct.pack(order + "I", len(chunks)) + chunks


def pcm(width, order="little"):
    scale = 2 ** (8 * width - 1)
    return b"".join(int(value * scale).to_bytes(width, order, signed=True) for value in VALUES)


def rf64(size=10):
    sizes = b"ds64" + struct.pack("<IQQQI", 28, 72 + size, size, size // 2, 0)
    return b"RF64\xff\xff\xff\xffWAVE" + sizes + wav(PCM16, size=0xFFFFFFFF)[12:]


def aiff():
    common = b"COMM" + struct.pack(">IHIHHQ", 18, 1, 5, 16, 16383 + 12, 8000 << 51)
    chunks = b"AIFF" + common + b"SSND" + struct.pack(">III", 18, 0, 0) + pcm(2, "big")
    return b"FORM" + struct.pack(">I", len(chunks)) + chunks


@cache
def chirp(length):
    """Noise and then a chirp, so that a variable bit rate starts high and falls."""
    time = np.arange(length)
    noise = np.random.default_rng(0).uniform(-0.2, 0.2, length) * (time < 20_000)
    return np.round((0.3 * np.sin(0.05 * time + 2e-7 * time**2) + noise) * 32768) / 32768


@cache
def encoded(name, subtype=None, length=120_000):
    buffer = io.BytesIO()
    soundfile.write(buffer, chirp(length), 48000, subtype, format=name)
    return buffer.getvalue()


EXTENSIBLE = struct.pack("<HHI", 22, 24, 4) + bytes.fromhex("0100000000001000800000aa00389b71")
BUILT = {
    "8 bit": wav(bytes([128, 192, 64, 0, 160]) + b"\0", bits=8, size=5),
    "16 bit": wav(PCM16),
    "24 bit": wav(pcm(3), bits=24),
    "32 bit": wav(pcm(4), bits=32),
    "float": wav(struct.pack("<5f", *VALUES), bits=32, code=3),
    "double": wav(struct.pack("<5d", *VALUES), bits=64, code=3),
    "extensible": wav(pcm(3), bits=24, code=0xFFFE, extra=EXTENSIBLE),
    "big-endian": wav(pcm(2, "big"), order=">"),
    "RF64": rf64(),
    "AIFF": aiff(),
}


@pytest.mark.parametrize("name", BUILT)
def test_known_values(name):
    recording = read_audio(BUILT[name])
    assert recording.samples.tolist() == VALUES
    assert (recording.rate, recording.notes) == (8000, ())
    assert not recording.samples.flags.writeable


def test_mu_law_follows_g711():
    recording = read_audio(wav(bytes([0xFF, 0x80, 0x00, 0xFE]), bits=8, code=7))
    assert (recording.samples * 32768).tolist() == [0, 32124, -32124, 8]


@pytest.mark.parametrize("rate", [1, 11025, 768_000])
def test_any_rate(rate):
    assert read_audio(wav(PCM16, rate=rate)).rate == rate


def test_channels_are_averaged():
    recording = read_audio(wav(struct.pack("<4h", 16384, 0, -8192, -24576), channels=2))
    assert recording.samples.tolist() == [0.25, -0.5]
    assert recording.notes == ("The 2 channels are mixed down to mono.",)


def test_channels_that_cancel_are_noted():
    assert "cancel" in read_audio(wav(struct.pack("<2h", 900, -900), channels=2)).notes[-1]


def test_floats_beyond_full_scale_are_kept_and_noted():
    recording = read_audio(wav(struct.pack("<2f", 0.5, -3), bits=32, code=3))
    assert recording.samples.tolist() == [0.5, -3]
    assert "reach 3" in recording.notes[0]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_non_finite_samples_are_refused(bad):
    data = wav(struct.pack("<6f", 0, 0, 0, 0, bad, -bad), bits=32, code=3, channels=2)
    with pytest.raises(EntryError, match=rf"Sample 2 .* is {bad}"):
        read_audio(data, start=1)
    assert read_audio(data, length=2).samples.tolist() == [0, 0]


@pytest.mark.parametrize(("name", "subtype"), LOSSLESS + LOSSY)
def test_whole_file_has_no_note(name, subtype):
    recording = read_audio(encoded(name, subtype))
    assert recording.notes == ()
    error = np.abs(recording.samples - chirp(120_000))[30_000:-2000].max()
    assert error <= (0.05 if (name, subtype) in LOSSY else 0)


@pytest.mark.parametrize(("name", "subtype"), LOSSLESS + LOSSY)
@pytest.mark.parametrize("kept", [0.8, 0.9999])
def test_cut_file_loads_with_a_note(name, subtype, kept):
    data = encoded(name, subtype)
    recording = read_audio(data[: int(len(data) * kept)])
    count = len(recording.samples)
    assert 10_000 < count < 120_000
    assert f"cut short. It ends after {count:,} samples" in recording.notes[0]
    assert_array_equal(recording.samples, read_audio(data).samples[:count])


@pytest.mark.parametrize("name", ["WAV", "AIFF", "OGG", "MP3"])
def test_the_released_checks(name):
    data = encoded(name)
    assert (audio_format(data), audio_format(b"hello")) == (name, None)
    assert [check_container(part, name).cut_short for part in (data, data[:-900])] == [False, True]


def test_ogg_cut_between_pages():
    data = encoded("OGG")
    assert "cut short" in read_audio(data[: data.rfind(b"OggS")]).notes[0]


@pytest.mark.parametrize(("name", "subtype"), [("FLAC", None), ("WAV", "GSM610"), *LOSSY])
def test_libsndfile_reads_the_same(name, subtype):
    data = encoded(name, subtype)
    with soundfile.SoundFile(io.BytesIO(data)) as file:
        whole = file.read(file.frames)
    # Its MP3 decoder is another program, which rounds otherwise in single precision.
    tolerance = 1e-5 if name == "MP3" else 1e-6
    for start, length in [(0, 200_000), (1, 50), (70_001, 3000), (119_000, 1000)]:
        excerpt = read_audio(data, start=start, length=length).samples
        assert_allclose(excerpt, whole[start : start + length], atol=tolerance)


def without_xing_frame(data):
    return data[data.index(data[:2], 100) :]


def test_mp3_without_a_length_header_is_read_to_its_end():
    recording = read_audio(without_xing_frame(encoded("MP3")))
    assert recording.notes == ()
    # With the header goes the knowledge of the encoder's and the decoder's delay.
    assert_array_equal(recording.samples[1105:121_105], read_audio(encoded("MP3")).samples)


def test_mp3_without_a_length_header_cut_inside_a_frame():
    assert "cut short" in read_audio(without_xing_frame(encoded("MP3"))[:-9]).notes[0]


@pytest.mark.parametrize("name", ["MP3", "FLAC", "WAV"])
def test_tags_are_not_taken_for_damage(name):
    data = b"ID3\3\0\0\0\0\1\0" + bytes(128) + encoded(name) + b"TAG" + bytes(125)
    recording = read_audio(data)
    assert recording.notes == ()
    assert_array_equal(recording.samples, read_audio(encoded(name)).samples)


def test_mp3_that_starts_in_mid_frame():
    whole = read_audio(without_xing_frame(encoded("MP3"))).samples
    recording = open_upload(encoded("MP3")[2001:]).excerpt(0, 200_000)
    assert 100_000 < len(recording.samples) < len(whole)
    assert_array_equal(recording.samples[-90_000:], whole[-90_000:])


@pytest.mark.parametrize(("name", "subtype"), LOSSY)
def test_damage_in_the_middle_is_noted(name, subtype):
    data = bytearray(encoded(name, subtype, 300_000 if subtype == "VORBIS" else 120_000))
    middle = len(data) * 6 // 10
    data[middle : middle + 1000] = bytes(1000)
    assert "damaged" in read_audio(bytes(data)).notes[0]


@pytest.mark.parametrize("where", [9000, 15_000, 30_000, 50_000, -3000])
def test_damaged_flac_gives_each_excerpt_right_or_not_at_all(where):
    data = bytearray(encoded("FLAC"))
    data[where : where + 100] = bytes(100)
    file, refusals = open_upload(bytes(data)), []
    for start in range(0, file.length, 4096):
        try:
            excerpt = file.excerpt(start, 4096)
        except EntryError as refusal:
            refusals.append(str(refusal))
        else:
            assert_array_equal(excerpt.samples, chirp(120_000)[start : start + 4096])
    assert file.length > 100_000
    assert len(refusals) <= 4
    assert "damaged between" in refusals[0] if refusals else "cut short" in file.notes[0]


def test_chained_ogg_is_noted():
    recording = read_audio(encoded("OGG") * 2)
    assert "joined" in recording.notes[0]
    assert_array_equal(recording.samples, read_audio(encoded("OGG")).samples)


def test_caf_that_is_cut():
    recording = read_audio(encoded("CAF")[:100_000])
    assert_array_equal(recording.samples, chirp(120_000)[: len(recording.samples)])
    assert len(recording.samples) > 45_000
    assert "cut short" in recording.notes[0]


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF])
def test_wav_whose_size_was_never_filled_in(size):
    recording = read_audio(wav(PCM16, size=size))
    assert recording.samples.tolist() == VALUES
    assert "gives no length" in recording.notes[0]


@pytest.mark.parametrize("declared", [0, 2**36 - 1])
def test_flac_with_a_false_length(declared):
    data = encoded("FLAC")
    field = int.from_bytes(data[21:26]) >> 36 << 36 | declared
    recording = read_audio(data[:21] + field.to_bytes(5) + data[26:])
    assert_array_equal(recording.samples, chirp(120_000))
    assert "cut short" in recording.notes[0]


@pytest.mark.parametrize("data", [wav(PCM16, size=2**32 - 2), rf64(2**40)], ids=["WAV", "RF64"])
def test_false_size_allocates_nothing(data):
    tracemalloc.start()
    recording = read_audio(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert recording.samples.tolist() == VALUES
    assert "cut short" in recording.notes[0]
    assert peak < 2**20


def test_long_file_gives_its_start_or_an_excerpt():
    data = wav(bytes(2 * MAX_SAMPLES) + PCM16)
    recording = read_audio(data)
    assert len(recording.samples) == MAX_SAMPLES
    assert "first 2,097,152" in recording.notes[0]
    excerpt = read_audio(data, start=MAX_SAMPLES, length=99)
    assert (excerpt.samples.tolist(), excerpt.notes) == (VALUES, ())
    with pytest.raises(EntryError, match="length from 1 to 2,097,152"):
        read_audio(data, length=MAX_SAMPLES + 1)


@pytest.mark.parametrize(("start", "length"), [(-1, 2), (5, 1), (0, 0)])
def test_excerpt_outside_the_file(start, length):
    with pytest.raises(EntryError, match="Choose a"):
        read_audio(wav(PCM16), start=start, length=length)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"hello", "not a recording"),
        (wav(b""), "no samples"),
        (wav(b"LIST\4\0\0\0INFO", size=0), "no samples"),
        (wav(PCM16)[:30], "WAV file is broken"),
        (wav(PCM16, rate=0), "WAV file is broken"),
        (b"fLaC" + bytes(9), "FLAC file is broken"),
        (b"OggS" + bytes(50), "OGG file is broken"),
        (b"ID3\3" + bytes(50), "MP3 or AAC file is broken"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_files(data, message):
    with pytest.raises(EntryError, match=message):
        read_audio(data)


def test_oversized_file():
    with pytest.raises(EntryError, match="100 MB"):
        read_audio(bytes(MAX_BYTES + 1))


def test_write_wav_rounds_and_clips():
    with wave.open(io.BytesIO(write_wav([0, 0.5, 1, -1, 1e308, -7, 0.6 / 32768], 22050))) as file:
        assert file.getparams()[:4] == (1, 2, 22050, 7)
        frames = struct.unpack("<7h", file.readframes(7))
    assert frames == (0, 16384, 32767, -32768, 32767, -32768, 1)


def test_write_wav_gives_16_bit_input_back():
    data = wav(np.arange(-32768, 32768, dtype="<i2").tobytes())
    assert write_wav(read_audio(data).samples, 8000) == data


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [([np.nan], 8000, "finite"), ([1j], 8000, "real"), ([[0]], 8000, "mono"), ([0], 0, "0 Hz")],
)
def test_write_wav_refuses(samples, rate, message):
    with pytest.raises(EntryError, match=message):
        write_wav(samples, rate)
