"""The Tune tab's results, from a coarse survey to a sharp one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from explorer.results.cache import attempt
from explorer.results.motion import MOST_SECONDS
from explorer.results.readouts import cells_of, readouts_for
from explorer.results.redraw import Request
from explorer.results.scene import Drawing, Readouts, Scene, Span, problem
from explorer.results.sound.grid import Sampling, as_pinned
from explorer.results.sound.lab import SoundScene
from explorer.results.tune import drawings
from explorer.results.tune.choices import (
    aim_of,
    axes_of,
    judged_keys,
    judges_only_bank,
    own_name,
    rival_of,
    through_design,
    tunable,
)
from explorer.results.tune.scales import stated
from explorer.results.tune.survey import Survey, Surveyor
from explorer.runtime.scheduler import give_way
from explorer.state.fields import SliderSpan
from explorer.state.lessons import tour_step
from explorer.state.motion import Motion
from explorer.state.readouts import READOUTS
from explorer.state.settings import Settings

#: The most values along one setting, and on each side of the landscape.
LINE_VALUES, SIDE_VALUES = 81, 31
# The landscape's side while `along` is shown alone.
_UNSEEN_SIDE = 5


@dataclass(frozen=True, kw_only=True)
class TuneScene(Scene):
    #: The motion of `along`, and the two of the landscape.
    line: Motion
    plane: tuple[Motion, ...]
    #: The bank's sizes, for its controls, if the bank is tuned.
    bank: SoundScene | None


def compute(request: Request) -> Iterator[Scene]:
    give_way()
    settings, lab = request.settings, request.lab
    # Without a window there is nothing to tune, and the page shows this refusal.
    settings.window()
    surveyor = Surveyor(settings, lab)
    if request.pinned:
        yield Scene({}, readouts=_readouts(Surveyor(as_pinned(settings), lab)))
        return
    spans = tunable(settings, lab)
    names = axes_of(settings, list(spans))
    line = through_design(names[0], spans[names[0]], settings, LINE_VALUES)
    step = tour_step(settings)
    in_view = (settings.focus,) if settings.focus else step.plots if step else ()
    side = min(SIDE_VALUES, _UNSEEN_SIDE) if in_view == ("along",) else SIDE_VALUES
    plane = tuple(
        through_design(name, _zoomed(spans[name], view), settings, side)
        for name, view in zip(names, request.zoom or (None, None), strict=True)
    )
    aim, judged = aim_of(settings), judged_keys(settings)
    keys = tuple(dict.fromkeys((*judged, rival_of(settings).key)))
    subject = _subject(surveyor, plane, keys)
    ends = [spans[name][:2] for name in names]
    bank = None
    if settings.tunes_bank and isinstance(sampling := attempt(lab.sampling, settings), Sampling):
        bank = SoundScene({}, sampling=sampling, rate=lab.rate(settings), latencies=None)
    scene = TuneScene(
        {},
        *_messages(subject, settings, names),
        _readouts(surveyor),
        line=line,
        plane=plane,
        bank=bank,
    )
    for surveys, goes_on in surveyor.surveys([((line,), judged), (plane, keys)], MOST_SECONDS):
        one, two = surveys
        for survey in surveys:
            # The survey's quick check may have missed that the design itself is a hole.
            if (own := tuple(m.value_in(settings) for m in survey.motions)) in survey.trials:
                survey.trials[own] = subject.trial
        first, second = (surveyor.best(s.motions, s.trials, aim.key) for s in surveys)
        found = {
            "along": _marked(drawings.along(subject, one, first, ends[0]), one, goes_on),
            "landscape": _marked(drawings.landscape(subject, two, second, ends), two, goes_on),
            "tradeoff": _marked(drawings.tradeoff(subject, two), two, goes_on),
        }
        yield replace(scene, drawings=found)


def _subject(
    surveyor: Surveyor, plane: tuple[Motion, ...], keys: tuple[str, ...]
) -> drawings.Subject:
    settings, pin = surveyor.settings, surveyor.settings.pin
    along, across = (float(motion.value_in(settings)) for motion in plane)
    pinned = None
    if pin:
        swapped = as_pinned(replace(settings.with_design(pin), pin=settings.design))
        pinned = surveyor.trial(swapped, keys, quick=False)
    trial = surveyor.trial(settings, keys, quick=False)
    aim, rival = aim_of(settings), rival_of(settings)
    holds = settings.hold == "density"
    return drawings.Subject(aim, rival, settings.limits, trial, (along, across), pinned, holds)


def _zoomed(span: SliderSpan, view: Span | None) -> SliderSpan:
    """The part of a slider that a zoom shows, between two of its stops."""
    start, end, step = span
    if view is None:
        return span
    low, high = max(step * (view[0] // step), start), min(step * -(-view[1] // step), end)
    return (low, high, step) if high - low > 1.5 * step else span


def _marked(drawing: Drawing, survey: Survey, goes_on: bool) -> Drawing:
    """Say in the finding how far a survey has come, unless it is whole."""
    if len(survey.trials) == survey.size:
        return drawing
    rest = "so far" if goes_on else "since the rest is too much work"
    done = f"Coarse: {len(survey.trials)} of {survey.size} designs, {rest}."
    return replace(drawing, finding=f"{done} {drawing.finding}")


def _messages(
    subject: drawings.Subject, settings: Settings, names: tuple[str, str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The scene's problems and notes."""
    trial, problems, notes = subject.trial, [], []
    if trial.no_frame:
        problems.append(problem(f"{trial.no_frame} So this design cannot count as good."))
    lacking = [key for key in judged_keys(settings) if key in trial.problems]
    if lacking and not trial.no_frame:
        lack = f"This design has no value of {' or '.join(READOUTS[key].name for key in lacking)}."
        causes = dict.fromkeys(str(trial.problems[key]) for key in lacking)
        problems.append(problem(" ".join([lack, *causes])))
    for limit in settings.limits:
        if limit.readout in trial.values and not trial.meets(limit):
            reading = stated(READOUTS[limit.readout], trial.values[limit.readout])
            notes.append(f"With {reading}, this design breaks the limit {limit}.")
    for asked, used in zip((settings.along, settings.across), names, strict=True):
        if asked and own_name(asked, settings) != used:
            notes.append(f"{asked} cannot be this axis here, so {used} takes its place.")
    return tuple(problems), tuple(notes)


def _readouts(surveyor: Surveyor) -> Readouts:
    """The sidebar's readouts, with those that only this tab shows."""
    settings = surveyor.settings
    usual = Readouts({}, ()) if judges_only_bank(settings) else readouts_for(settings.design, None)
    usual = usual or Readouts({}, ())
    keys = [key for key in shown_keys(settings) if key not in usual.values]
    further = surveyor.trial(settings, keys, quick=True)
    values = {**usual.values, **cells_of(further.values)}
    return Readouts(values, usual.notes, {**usual.numbers, **further.values})


def shown_keys(settings: Settings) -> list[str]:
    """The readouts that concern this tuning: the design's, the bank's, or both."""
    kinds = {READOUTS[key].of_bank for key in judged_keys(settings)}
    return [key for key, readout in READOUTS.items() if readout.of_bank in kinds]
