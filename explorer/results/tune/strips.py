"""The aim along each slider, on one scale of colours, so that the sliders can be compared."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from explorer.results.redraw import Request
from explorer.results.tune.choices import aim_of, judged_keys, through_design, tunable
from explorer.results.tune.scales import Colours, place_words, said, stated
from explorer.results.tune.scene import LINE_VALUES
from explorer.results.tune.survey import Surveyor
from explorer.runtime.scheduler import checkpoint
from explorer.state.fields import SliderSpan
from explorer.state.motion import Motion
from explorer.state.settings import Settings

_MOST_SECONDS = 10


@dataclass(frozen=True)
class Strip:
    #: For each value tried: its place along the slider from 0 to 1, the aim's share from 0 for
    #: the best to 1 for the worst or None if it has none, and whether the limits are met.
    stops: tuple[tuple[float, float | None, bool], ...]
    #: The place of the best value, if some are better than others.
    best: float | None
    sentence: str
    motion: Motion | None = None


@dataclass(frozen=True)
class Strips:
    settings: Settings
    by_slider: Mapping[str, Strip]
    #: The aim's values at the best, the middle and the worst colour.
    ticks: tuple[str, ...]


def strips(request: Request, sliders: Mapping[str, SliderSpan]) -> Iterator[Strips]:
    """Yield finer and finer strips for these sliders, after all work that is not long."""
    checkpoint(can_wait=True)
    settings = request.settings
    surveyor, aim, keys = Surveyor(settings, request.lab), aim_of(settings), judged_keys(settings)
    acting = tunable(settings, request.lab)
    motions = {
        name: through_design(name, span, settings, LINE_VALUES)
        for name, span in sliders.items()
        if name in acting
    }
    here = surveyor.trial(settings, keys, quick=True)
    own = [here.values[aim.key]] if aim.key in here.values and not here.no_frame else []
    for surveys, _ in surveyor.surveys([((m,), keys) for m in motions.values()], _MOST_SECONDS):
        bests = [surveyor.best(survey.motions, survey.trials, aim.key) for survey in surveys]
        lines = [
            {at: t.values[aim.key] for (at,), t in survey.trials.items() if t.is_good(aim.key, ())}
            for survey in surveys
        ]
        colours = Colours(aim, [*own, *(value for line in lines for value in line.values())], own)
        flat = (0.0, colours.share(own[0]) if own else None, here.is_good(aim.key, settings.limits))
        found = dict.fromkeys(sliders, Strip((flat,), None, f"This does not change {aim.name}."))
        for name, survey, best, line in zip(motions, surveys, bests, lines, strict=True):
            (start, end, _), (motion,) = sliders[name], survey.motions
            places = {at: (float(at) - start) / (end - start) for at in motion.values}
            stops = tuple(
                (
                    place,
                    colours.share(line[at]) if at in line else None,
                    survey.trials[at,].is_good(aim.key, settings.limits),
                )
                for at, place in places.items()
            )
            these = f"the {len(places)} values tried"
            if best is None:
                mark, sentence = None, survey.none_good(aim.key, these)
            elif len({said(aim, value) for value in line.values()}) == 1:
                mark, sentence = (
                    None,
                    f"Of {these}, all with a value have {stated(aim, line[best[0]])}.",
                )
            else:
                costs = [aim.cost(value) for value in line.values()]
                # A K that samples coarsely can flatter a design, but does not improve it.
                matters = max(costs) > min(costs) + aim.margin and name != "K"
                mark, reading = places[best[0]] if matters else None, stated(aim, line[best[0]])
                sentence = f"Of {these}, the best has {reading}, at {place_words([motion], best)}."
            found[name] = Strip(stops, mark, sentence, motion)
        yield Strips(settings, found, colours.ticks())
