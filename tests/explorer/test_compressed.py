"""Compressed recordings, made here with PyAV as phones, browsers and editors write them."""

import io
import subprocess
import sys
from functools import cache

import av
import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal

from explorer.state.entry import EntryError
from explorer.uploads import open_upload
from explorer.uploads.audio import compressed, packets
from explorer.uploads.audio import packet_index as census
from explorer.uploads.audio.track import Unreadable
from tests.harness import ROOT

RATE = 16000
_TIME = np.arange(4 * RATE)
SOUND = np.round(9000 * np.sin(0.1 * _TIME + 2e-6 * _TIME**2)).astype(np.int16)
SCALED = SOUND / 32768


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@cache
def made(container, codec, *, piped=False, picture=None, channels=1, rate=RATE, **options):
    """With no codec the file is mute. `picture` is the codec of a video or of cover art."""
    file = Pipe() if piped else io.BytesIO()
    with av.open(file, "w", container, options=options) as output:
        video = picture and output.add_stream(picture, 1, width=16, height=16)
        sound = codec and output.add_stream(codec, rate, layout=f"{channels}c")
        if video:
            is_cover = picture == "png"
            video.pix_fmt = "rgb24" if is_cover else "yuv420p"
            video.disposition = av.stream.Disposition.attached_pic if is_cover else 0
            blank = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8))
            for second in range(1 if is_cover else 6):
                blank.pts = second
                output.mux(video.encode(blank))
            output.mux(video.encode())
        if sound:
            interleaved = np.repeat(SOUND, channels)[None]
            frame = av.AudioFrame.from_ndarray(interleaved, "s16", f"{channels}c")
            frame.rate, frame.pts = rate, 0
            output.mux(sound.encode(frame) + sound.encode())
    return file.getvalue()


def trimmed(data, container, seconds):
    """Drop the first packets and move the others up, without encoding them again."""
    file = io.BytesIO()
    with av.open(io.BytesIO(data)) as source, av.open(file, "w", container) as output:
        track = output.add_stream_from_template(source.streams[0])
        shift = int(seconds / source.streams[0].time_base)
        for packet in source.demux():
            if packet.size and packet.pts >= shift - shift // 2:
                packet.pts = packet.dts = packet.pts - shift
                packet.stream = track
                output.mux(packet)
    return file.getvalue()


def decoded_whole(data):
    """Every packet in turn, as the ffmpeg command does."""
    with av.open(io.BytesIO(data)) as file:
        floats = av.AudioResampler("dblp")
        frames = [same for frame in file.decode(audio=0) for same in floats.resample(frame)]
        return np.hstack([frame.to_ndarray() for frame in frames]).mean(axis=0)


FILES = {
    "voice memo": lambda: made("ipod", "aac"),
    "lossless memo": lambda: made("ipod", "alac"),
    "fragmented MP4": lambda: made("mp4", "aac", piped=True, movflags="empty_moov"),
    "bare AAC": lambda: made("adts", "aac"),
    "AAC behind a tag": lambda: made("adts", "aac", write_id3v2="1"),
    "stereo MP3": lambda: made("mp3", "libmp3lame", channels=2),
    "MP3 with cover art": lambda: made("mp3", "libmp3lame", picture="png"),
    "MP3 inside WAV": lambda: made("wav", "libmp3lame"),
    "ALAC inside CAF": lambda: made("caf", "alac"),
    "video that outlasts its sound": lambda: made("mp4", "aac", picture="mpeg4"),
    "video with PCM": lambda: made("matroska", "pcm_s24le", picture="mpeg4"),
    "WavPack": lambda: made("wv", "wavpack"),
    "Vorbis": lambda: vorbis(),
    "trimmed FLAC": lambda: trimmed(made("flac", "flac"), "flac", 1),
    "trimmed M4A": lambda: trimmed(made("ipod", "aac"), "ipod", 1),
    "trimmed Ogg": lambda: trimmed(vorbis(), "ogg", 1),
}
NOTES = {"stereo MP3": "mixed down", "trimmed FLAC": "trimmed", "trimmed Ogg": "trimmed"}


@cache
def vorbis():
    file = io.BytesIO()
    # Clicks make the encoder switch between long and short blocks.
    soundfile.write(file, SCALED + 0.5 * (_TIME % 5003 == 0), RATE, format="OGG")
    return file.getvalue()


def browser_recording():
    return made("webm", "libopus", piped=True, live="1")


@pytest.fixture
def short_pre_roll(monkeypatch):
    """Makes the end of a short file count as far into it."""
    monkeypatch.setattr(compressed, "_PRE_ROLL", 2**14)


@pytest.mark.parametrize("name", FILES)
def test_excerpts_are_those_of_a_whole_decoding(name, short_pre_roll):
    data = FILES[name]()
    upload, whole = open_upload(data), decoded_whole(data)
    assert (upload.length, upload.rate) == (len(whole), RATE)
    assert [NOTES[name] in note for note in upload.notes] == [True] * (name in NOTES)
    for start, length in [(0, 10**6), (1, 50), (40_001, 3000), (len(whole) - 700, 999)]:
        samples = upload.excerpt(start, length).samples
        assert_allclose(samples, whole[start : start + length], atol=1e-9, rtol=0)


def test_chained_vorbis_ends_with_its_first_part():
    recording = open_upload(vorbis() * 2).excerpt(0, 10**6)
    assert_array_equal(recording.samples, decoded_whole(vorbis()))


def test_priming_samples_are_dropped():
    samples = open_upload(made("ipod", "aac")).excerpt(0, len(SOUND)).samples
    # One sample's shift would make this 0.04.
    assert np.std(samples - SCALED) < 0.01


def test_a_trimmed_flac_file_is_the_end_of_the_sound():
    samples = open_upload(FILES["trimmed FLAC"]()).excerpt(0, 10**6).samples
    assert 3 * RATE < len(samples) < 3.6 * RATE
    assert_array_equal(samples, SCALED[-len(samples) :])


def test_a_browser_recording_with_no_length_and_no_index(monkeypatch):
    monkeypatch.setattr(compressed, "_PRE_ROLL", 2**16)
    data = browser_recording()
    assert av.open(io.BytesIO(data)).duration is None
    upload = open_upload(data)
    assert (upload.length, upload.rate, upload.notes) == (3 * len(SOUND), 48000, ())
    whole = upload.excerpt(0, 10**6).samples
    assert np.std(whole[::3] - SCALED) < 0.01
    assert_allclose(upload.excerpt(150_001, 3000).samples, whole[150_001:153_001], atol=1e-6)


@pytest.mark.parametrize(
    "make",
    [
        browser_recording,
        lambda: made("webm", "libopus"),
        FILES["bare AAC"],
        FILES["fragmented MP4"],
    ],
)
def test_cut_files_are_noted(make):
    whole = open_upload(make()).excerpt(0, 10**6).samples
    recording = open_upload(make()[: len(make()) * 3 // 4]).excerpt(0, 10**6)
    assert "cut short" in recording.notes[0]
    assert len(whole) / 2 < len(recording.samples) < len(whole)
    assert_array_equal(recording.samples, whole[: len(recording.samples)])


def test_damaged_packets_are_silent_and_shift_nothing():
    data = bytearray(made("ipod", "aac"))
    whole = open_upload(bytes(data)).excerpt(0, 10**6).samples
    with av.open(io.BytesIO(data)) as file:
        packet = list(file.demux())[30]
    data[packet.pos + 1 : packet.pos + packet.size] = b"\xff" * (packet.size - 1)
    recording = open_upload(bytes(data)).excerpt(0, 10**6)
    assert "damaged" in recording.notes[0]
    assert np.std(recording.samples[-RATE:] - whole[-RATE:]) < 0.01


@pytest.mark.parametrize("kind", [("adts", "aac"), ("mp3", "libmp3lame")])
def test_a_change_of_rate_ends_the_reading(kind):
    upload = open_upload(made(*kind) + made(*kind, rate=22050))
    # A joined MP3 file keeps the padding at the end of its first part.
    assert 0 <= upload.length - open_upload(made(*kind)).length < 1152
    assert "different rates" in upload.notes[-1]


@pytest.mark.parametrize(
    ("module", "limit", "most"), [(census, "MAX_DECODED", 9000), (packets, "MAX_PACKETS", 40)]
)
def test_the_work_of_opening_is_limited(module, limit, most, monkeypatch):
    whole = decoded_whole(vorbis())
    monkeypatch.setattr(module, limit, most)
    recording = open_upload(vorbis()).excerpt(0, 10**6)
    assert 9000 < len(recording.samples) < len(whole) / 2
    assert "very long. Only its first part" in recording.notes[0]
    assert_array_equal(recording.samples, whole[: len(recording.samples)])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: made("mp4", None, picture="mpeg4"), "no sound track"),
        (lambda: made("ipod", "aac")[:9000], "M4A .* cut short before its index"),
    ],
)
def test_refusals_name_the_cause(make, message):
    with pytest.raises(EntryError, match=message):
        open_upload(make())


@pytest.mark.parametrize("name", ["voice memo", "MP3 with cover art", "video with PCM"])
def test_garbled_files_load_or_are_refused(name):
    random, outcomes = np.random.default_rng(0), []
    for _ in range(25):
        data = np.frombuffer(FILES[name](), np.uint8).copy()
        data[random.integers(-700, 700, 5)] = random.integers(0, 256, 5)
        try:
            samples = open_upload(data.tobytes()).excerpt(0, 5000).samples
        except EntryError:
            continue
        outcomes.append(np.isfinite(samples).all())
    assert outcomes
    assert all(outcomes)


def test_a_playlist_cannot_open_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private.flac").write_bytes(made("flac", "flac"))
    playlist = b"ffconcat version 1.0\nfile private.flac\n"
    # Unguarded, FFmpeg does follow it.
    with av.open(io.BytesIO(playlist), options={"protocol_whitelist": "file"}) as unguarded:
        assert next(unguarded.decode()).samples
    for disguise in (b"", b"ID3\3\0\0\0\0\0\1\0", b"\xff\xfb"):
        with pytest.raises(EntryError):
            open_upload(disguise + playlist)
    # Even its own demuxer could open nothing.
    with pytest.raises(Unreadable):
        packets.open_container(playlist, "concat")


def test_only_listed_demuxers_are_used():
    with pytest.raises(EntryError, match="unknown kind"):
        open_upload(made("nut", "flac"))


def test_pyav_is_imported_only_for_compressed_files():
    program = (
        "import sys; from explorer.uploads.audio.recording import read_audio, write_wav;"
        "read_audio(write_wav([0], 8000)); sys.exit('av' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0
