"""The Sound tab's scene. Results that hold a visitor's sound never enter the shared cache."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from explorer.released import renamed
from explorer.results.cache import attempt, stage
from explorer.results.scene import (
    Drawing,
    Note,
    Scene,
    Span,
    Table,
    Zoom,
    curve,
    linear_span,
)
from explorer.results.signals import SOUND_RATE, SOUND_SECONDS, built_in_sound
from explorer.results.sound import plots
from explorer.results.sound.advice import with_advice
from explorer.results.sound.baselines import baselines
from explorer.results.sound.duals import (
    FINITE,
    Pairs,
    affordable_pairs,
    dual_choice,
    layer_of,
    pairs_of,
    with_periodic,
)
from explorer.results.sound.edits import (
    Analysis,
    added_noise,
    analysed,
    edited,
    erased_box,
    sdr,
    wiener_sdr,
)
from explorer.results.sound.grid import Sampling, as_pinned, frames_of, period_of, sampling_of
from explorer.results.sound.latency import Latencies, curve_is_slow, latencies, latency_drawing
from explorer.results.sound.measures import (
    baseline_measures,
    erased_band_is_slow,
    measure,
    measures_of,
)
from explorer.results.sound.pair_plots import pair_drawings
from explorer.results.sound.readouts import sidebar_readouts
from explorer.results.sound.table import OURS, PINNED, bank_table
from explorer.results.sound.units import in_decibels
from explorer.runtime.scheduler import checkpoint
from explorer.state.entry import quoted
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.uploads import Upload
from explorer.uploads.audio.recording import MAX_SAMPLES, Recording, write_wav
from numerics import GaborError, LimitError
from numerics.bank import FilterBank
from numerics.checks import Floats

_Value = TypeVar("_Value")
_PLAYABLE_RATES = range(3000, 384001)
# Clips whose peak lies outside these limits are scaled. Full scale allows for rounding to 16 bits.
_FAINT, _FULL_SCALE = 0.01, 1 + 2**-16
_RAISED_TO = 0.5


@dataclass(frozen=True, kw_only=True)
class SoundScene(Scene):
    sampling: Sampling
    rate: int
    latencies: Latencies | None

    @property
    def table(self) -> Table:
        return self.drawings["bank"].table


@dataclass(frozen=True, eq=False)
class _Excerpt:
    recording: Recording
    #: The samples divided by `peak`, since a table may hold numbers of any size.
    signal: Floats
    peak: float
    times: Span
    #: The count of samples asked for, which sets the grid. A damaged file may give fewer.
    asked: int


class SoundLab:
    """One visitor's sound, with a private cache of the latest result of each step."""

    def __init__(self, upload: Upload | None = None, name: str = "", file_size: int = 0) -> None:
        self.upload, self.name, self.file_size = upload, name, file_size
        self._latest: dict[str, tuple[Any, Any]] = {}

    def emptied(self) -> "SoundLab":
        """Return the same sound with no results, which take more memory than its file."""
        return SoundLab(self.upload, self.name, self.file_size)

    def compute(self, settings: Settings, zoom: Zoom | None, *, slot: str = "") -> SoundScene:
        """The last of `scenes`."""
        *_, scene = self.scenes(settings, zoom, slot=slot)
        return scene

    def scenes(
        self, settings: Settings, zoom: Zoom | None, *, slot: str = ""
    ) -> Iterator[SoundScene]:
        """One scene, or two if the latency curve or the erased band is slow to compute.

        A pinned design passes a `slot`, the prefix of its own entries in the private cache.
        """
        excerpt = self._read(settings)
        pairs, rate = with_advice(settings, self._affordable_pairs), excerpt.recording.rate
        drawings = self._over_time(settings, zoom, excerpt, pairs, slot)
        drawings |= pair_drawings(
            pairs, measures_of(pairs, with_erased_band=False), rate, with_baseline=not slot
        )
        pin = None
        if settings.pin and not slot:
            swapped = replace(settings.with_design(settings.pin), pin=settings.design)
            pin = attempt(self._affordable_pairs, as_pinned(swapped))
        compared = {OURS: pairs} | ({PINNED: pin} if isinstance(pin, Pairs) else {})
        refusal = str(pin) if isinstance(pin, GaborError) else ""
        ratios = {} if slot else self._ratios(settings, excerpt, compared)
        notes = () if slot else self._notes(settings, excerpt, pairs)
        is_slow = curve_is_slow(pairs) or any(map(erased_band_is_slow, compared.values()))
        for is_final in (False, True) if is_slow else (True,):
            textbook = {} if slot else baseline_measures(pairs, with_erased_band=is_final)
            columns = {
                heading: measures_of(one, with_erased_band=is_final)
                for heading, one in compared.items()
            } | textbook
            columns |= {name: columns[name] | {"sdr": ratio} for name, ratio in ratios.items()}
            table = bank_table(pairs, columns, rate, is_final=is_final, pin_refusal=refusal)
            marks = latency_drawing(pairs, textbook, rate, with_curve=is_final)
            yield SoundScene(
                drawings | {"bank": table, "latency": marks},
                pairs.problems,
                notes,
                sidebar_readouts(settings, pairs),
                sampling=pairs.sampling,
                rate=rate,
                latencies=latencies(pairs) if is_final else None,
            )

    def pairs(self, settings: Settings) -> Pairs:
        """The pairs for a bank export, without the limits that a long sound sets."""
        return with_advice(settings, self._pairs)

    def _pairs(self, settings: Settings) -> Pairs:
        _, length, rate = self._excerpt(settings)
        pairs = pairs_of(settings, sampling_of(settings, rate, length))
        return with_periodic(pairs, period_of(settings, rate, length))

    def measure(self, settings: Settings, key: str) -> float:
        """Compute one readout of the bank. Only the sound's rate and length are used."""
        return measure(key, settings, self.sampling(settings), self.rate(settings))

    def sampling(self, settings: Settings) -> Sampling:
        """Return the window, hop and M with which the settings run over this sound."""
        _, length, rate = self._excerpt(settings)
        return sampling_of(settings, rate, length)

    def rate(self, settings: Settings) -> int:
        return self.upload.rate or settings.rate if self.upload else settings.fs

    def samples(self, settings: Settings, which: str) -> Floats:
        """The "original", "noisy", "result" or "residual" sound, at the original's own size."""
        return self._relative(settings, which) * self._read(settings).peak

    def wav(self, settings: Settings, which: str, *, to_play: bool = False) -> bytes:
        """Encode one of `samples`. All share a gain, which is 1 unless they are loud or faint."""
        samples, rate = self._relative(settings, which), self.rate(settings)
        if to_play and rate not in _PLAYABLE_RATES:
            raise LimitError(
                f"Browsers cannot play {rate} samples a second. Export the sound as WAV, or use a "
                f"rate from {_PLAYABLE_RATES[0]} to {_PLAYABLE_RATES[-1]} Hz."
            )
        return write_wav(samples * self._loudness(settings)[0], rate)

    def _loudness(self, settings: Settings) -> tuple[float, str]:
        """Return the peak at which the original plays, and a note if that is not its own."""
        return self._keep("loudness", settings, partial(self._measure_loudness, settings))

    def _measure_loudness(self, settings: Settings) -> tuple[float, str]:
        clips = ["original", "result", "residual", *["noisy"] * (settings.edit == "wiener")]
        found = (attempt(self._relative, settings, clip) for clip in clips)
        most = max(float(np.abs(one).max()) for one in found if not isinstance(one, GaborError))
        peak = self._read(settings).peak
        if most == 0 or _FAINT <= most * peak <= _FULL_SCALE:
            return peak, ""
        is_loud = most * peak > _FULL_SCALE
        played = (1 if is_loud else _RAISED_TO) / most
        gain = in_decibels(20 * abs(math.log10(played) - math.log10(peak)))
        way, harm = ("down", "clip") if is_loud else ("up", "be too faint")
        return played, f"Played and exported sound is turned {way} by {gain}, or it would {harm}."

    def _relative(self, settings: Settings, which: str) -> Floats:
        excerpt = self._read(settings)
        if which == "original":
            return excerpt.signal
        if which == "noisy":
            return excerpt.signal + added_noise(excerpt.signal, float(settings.level))
        pairs = self._affordable_pairs(settings)
        result = self._results(settings, excerpt, pairs, "", [pairs.heard])[pairs.heard]
        return result - excerpt.signal if which == "residual" else result

    def _keep(self, step: str, key: object, make: Callable[[], _Value]) -> _Value:
        latest = self._latest.get(step)
        if latest is None or latest[0] != key:
            self._latest.pop(step, None)
            latest = self._latest[step] = key, make()
        return latest[1]

    def _length(self, settings: Settings) -> int:
        return self.upload.length if self.upload else SOUND_SECONDS * settings.fs

    def _excerpt(self, settings: Settings) -> tuple[int, int, int]:
        """The first sample, the count and the rate."""
        rate, total = self.rate(settings), self._length(settings)
        first = round(settings.start * rate)
        if first >= total:
            raise LimitError(
                f"The excerpt starts at {float(settings.start):g} s, but the sound ends at "
                f"{total / rate:.6g} s. Use an earlier start, such as 0."
            )
        wanted = max(round(settings.duration * rate), 1) if settings.duration else total
        return first, min(wanted, total - first, MAX_SAMPLES), rate

    def _read(self, settings: Settings) -> _Excerpt:
        first, count, rate = self._excerpt(settings)
        column = min(settings.column, len(self.upload.columns) or 1) - 1 if self.upload else 0

        def read() -> _Excerpt:
            checkpoint("the excerpt")
            if self.upload is None:
                recording = Recording(_built_in(rate)[first : first + count], rate, ())
            else:
                recording = self.upload.excerpt(first, count, column=column, rate=rate)
            peak = float(np.abs(recording.samples).max()) or 1.0
            times = first / rate, (first + len(recording.samples)) / rate
            return _Excerpt(recording, recording.samples / peak, peak, times, count)

        return self._keep("read", (first, count, rate, column), read)

    def _affordable_pairs(self, settings: Settings) -> Pairs:
        _, length, rate = self._excerpt(settings)
        pairs = affordable_pairs(settings, sampling_of(settings, rate, length), length)
        return with_periodic(pairs, period_of(settings, rate, length))

    def _ratios(
        self, settings: Settings, excerpt: _Excerpt, compared: Mapping[str, Pairs]
    ) -> dict[str, float]:
        """The signal-to-distortion ratio of each column of the table, after the Wiener gain."""
        ours, signal = compared[OURS], excerpt.signal
        if settings.edit != "wiener" or ours.heard not in ours.duals or not signal.any():
            return {}
        a, M = ours.sampling.a, ours.sampling.M
        banks: dict[str, tuple[FilterBank, object]] = {
            heading: (FilterBank(*pair, a, M), (a, M, len(pair[1].values)))
            for heading, pair in baselines(a, M, ours.latency).items()
        }
        if (pin := compared.get(PINNED)) and pin.heard in pin.duals:
            banks[PINNED] = pin.bank(), (pin.sampling, pin.choice)
        result = self._results(settings, excerpt, ours, "", [ours.heard])[ours.heard]
        return {OURS: sdr(result, signal)} | {
            heading: self._keep(
                f"SDR of {heading}",
                (excerpt, settings.level, key),
                partial(wiener_sdr, bank, signal, float(settings.level)),
            )
            for heading, (bank, key) in banks.items()
        }

    def _analysis(self, excerpt: _Excerpt, pairs: Pairs, slot: str) -> Analysis:
        return self._keep(
            slot + "analysis",
            (excerpt, pairs.sampling),
            lambda: analysed(
                # Analysis needs no dual, and there may be none.
                FilterBank(pairs.g, pairs.g, pairs.sampling.a, pairs.sampling.M, warn=False),
                excerpt.signal,
                excerpt.recording.rate,
                excerpt.times[0],
            ),
        )

    def _results(
        self, settings: Settings, excerpt: _Excerpt, pairs: Pairs, slot: str, duals: Iterable[str]
    ) -> dict[str, Floats]:
        coefficients = cache(
            lambda: edited(
                self._analysis(excerpt, pairs, slot), settings, _frames(settings, excerpt)
            )
        )

        def synthesise(dual: str) -> Floats:
            checkpoint(f"the sound from {pairs.name(dual)}")
            return pairs.synthesise(dual, coefficients(), len(excerpt.signal))

        results = {}
        for dual in duals:
            key = _result_key(settings, excerpt, pairs, dual)
            results[dual] = self._keep(slot + layer_of(dual), key, partial(synthesise, dual))
        return results

    def _over_time(
        self, settings: Settings, zoom: Zoom | None, excerpt: _Excerpt, pairs: Pairs, slot: str
    ) -> dict[str, Drawing]:
        results = self._results(settings, excerpt, pairs, slot, pairs.playable)
        rate, times, length = excerpt.recording.rate, excerpt.times, len(excerpt.signal)
        frequencies = (0.0, rate / 2)
        view = (
            (_overlap(zoom[0], times), _overlap(zoom[1], frequencies))
            if zoom
            else (times, frequencies)
        )
        first = min(int((view[0][0] - times[0]) * rate), length - 1)
        part = slice(first, max(math.ceil((view[0][1] - times[0]) * rate), first) + 1)
        wave = curve(excerpt.recording.samples[part], times[0] + first / rate, 1 / rate)

        shown = original = self._analysis(excerpt, pairs, slot)
        shows_result = erased_box(settings) or settings.edit == "wiener"
        if shows_result and pairs.heard in results and not slot:
            shown = self._keep(
                "result's analysis",
                _result_key(settings, excerpt, pairs, pairs.heard),
                lambda: analysed(original.bank, results[pairs.heard], rate, times[0]),
            )
        elif not slot:
            self._latest.pop("result's analysis", None)
        image = self._keep(
            slot + "picture", (shown, view), lambda: plots.picture(shown, original, *view)
        )
        return {
            "recording": Drawing({"signal": wave}, times, linear_span(wave)),
            "sonogram": plots.sonogram(
                Drawing({"image": image}, times, frequencies), settings, original, shown
            ),
            "residual": plots.residuals(pairs, results, excerpt.signal, part, times),
        }

    def _notes(self, settings: Settings, excerpt: _Excerpt, pairs: Pairs) -> tuple[str, ...]:
        rate, length, total = excerpt.recording.rate, len(excerpt.signal), self._length(settings)
        name = quoted(self.name) if self.upload else "Built-in sound"
        whole = f", an excerpt of {total / rate:.6g} s" if length < total else ""
        notes = [f"{name}: {length} samples at {rate} Hz{whole}.", *excerpt.recording.notes]
        notes += self._unused_rates(settings)
        if length == MAX_SAMPLES < total:
            notes.append(f"An excerpt is at most {MAX_SAMPLES} samples; Start moves it.")
        if gain := self._loudness(settings)[1]:
            notes.append(Note(gain, "result"))
        if pairs.heard not in pairs.duals:
            return tuple(map(Note.of, notes))
        if pairs.heard != settings.hear:
            notes.append(Note("There is no γ_L here, so γ° is heard.", "hear"))
        elif FAMILIES[settings.family].why_no_compact and pairs.heard in FINITE:
            notes.append(
                Note("This window has a finite dual only because it is cut at rounding.", "hear")
            )
        return tuple(map(Note.of, notes))

    def _unused_rates(self, settings: Settings) -> Iterator[str]:
        """Yield a note on each of `rate` and `fs` that asks in vain for another sample rate."""
        silent = SOUND_RATE, self.rate(settings)
        if settings.rate not in silent:
            why = "this file states its own" if self.upload else "the built-in sound follows fs"
            yield Note(f"rate = {settings.rate} has no effect, since {why}.", gravity="doubt")
        if settings.fs not in silent:
            yield f"fs = {settings.fs} has no effect on a file."


def _result_key(settings: Settings, excerpt: _Excerpt, pairs: Pairs, dual: str) -> object:
    """The cache key of the sound that this dual gives."""
    edit = settings.edit, settings.level, settings.box, _frames(settings, excerpt)
    return excerpt, pairs.sampling, edit, dual_choice(settings, dual)


def _frames(settings: Settings, excerpt: _Excerpt) -> int:
    return frames_of(settings, excerpt.recording.rate, excerpt.asked)


@stage()
def _built_in(rate: int) -> Floats:
    return built_in_sound(rate)


def _overlap(zoom: Span, whole: Span) -> Span:
    low, high = max(zoom[0], whole[0]), min(zoom[1], whole[1])
    return (low, high) if low < high else whole


__getattr__ = renamed(
    __name__,
    open_sound="explorer.results.sound.upload.open_sound",
    edit_coefficients="explorer.results.sound.edits.edit_coefficients",
)
