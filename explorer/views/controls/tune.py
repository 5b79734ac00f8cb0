"""The Tune tab's own controls: the aim, the axes, and Improve with its ticks."""

import html
import threading
from dataclasses import replace
from functools import partial

from explorer.results.cache import attempt
from explorer.results.motion import MOST_SECONDS
from explorer.results.tune.choices import aim_of, axes_of, freed, tunable
from explorer.results.tune.report import Improvement, improved
from explorer.session import Session
from explorer.state.motion import motion_named
from explorer.state.readouts import READOUTS
from explorer.state.resources import help_text
from explorer.state.settings import APPEARANCE, Settings
from explorer.state.tuning_fields import TUNED
from explorer.views.controls.inputs import Control, button, labelled, options_html
from explorer.views.nodes import Node
from numerics import GaborError
from numerics.limits import MAX_WEIGHTS

# A search's result still applies after these have changed.
_LOOKS = APPEARANCE | {"tab", "focus", "pin", "along", "across", "free"}


class AimPick(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        groups = (
            f'<optgroup label="{heading}">'
            f"{options_html({k: r.label for k, r in READOUTS.items() if r.of_bank == of_bank})}"
            "</optgroup>"
            for heading, of_bank in (("The design", False), ("The filter bank", True))
        )
        self._select = Node("select", html="".join(groups), on=lambda key: session.change(aim=key))
        self.view = labelled("aim", self._select)

    def show(self, settings: Settings) -> None:
        self._select.set(value=aim_of(settings).key)


class AxisPicks(Control):
    """The lists for `along` and `across`. Choosing the other's setting exchanges the two."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        #: The settings on the two axes, as last shown.
        self.names: tuple[str, ...] = ()
        self._selects = [Node("select", on=partial(self._chosen, axis)) for axis in (0, 1)]
        self.view = Node("div.group", *map(labelled, ("along", "across"), self._selects))

    def show(self, settings: Settings) -> None:
        symbols = _symbols(settings, self.session)
        self.names = axes_of(settings, list(symbols))
        for select, name in zip(self._selects, self.names, strict=True):
            select.set(html=options_html(symbols), value=name)

    def _chosen(self, axis: int, name: str) -> None:
        other = self.names[axis] if name == self.names[1 - axis] else self.names[1 - axis]
        along, across = (other, name) if axis else (name, other)
        self.session.change(along=along, across=across)


class Improve(Control):
    """The button, which becomes Stop during a search, and a tick for each setting."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._start, self._stop = button("improve", self._search), button("stop", self.stop)
        self._stop.fixed["data-control"] = "improve"
        self._stop.set(hidden=True)
        self._stopping = threading.Event()
        self._names: list[str] = []
        self._ticks = [
            (Node("input", type="checkbox", on=partial(self._ticked, place)), Node("span"))
            for place in range(MAX_WEIGHTS + len(TUNED))
        ]
        self._labels = [Node("label.toggle", text, box, hidden=True) for box, text in self._ticks]
        self._ticked_names = Node("summary", title=help_text("controls", "free")["help"])
        #: The ticks stand apart from the button, so that they can rank lower.
        self.ticks = Node(
            "details.fold",
            self._ticked_names,
            Node("div.ticks", *self._labels),
            data_control="free",
        )
        self.view = Node("div.group", self._start, self._stop)

    def show(self, settings: Settings) -> None:
        symbols = _symbols(settings, self.session)
        # K changes how a design is sampled, and not the design.
        self._names = [name for name in symbols if name != "K" or name in settings.free]
        free = freed(settings, self._names)
        listed = ", ".join(symbols[name] for name in free)
        self._ticked_names.set(
            html=html.escape(f"{help_text('controls', 'free')['label']} {listed}")
        )
        for place, (label, (box, text)) in enumerate(zip(self._labels, self._ticks, strict=True)):
            label.set(hidden=place >= len(self._names))
            if place < len(self._names):
                name = self._names[place]
                text.set(html=html.escape(symbols[name]))
                box.set(checked=name in free)

    def stop(self) -> None:
        self._stopping.set()
        self._show_running(False)

    def _ticked(self, place: int, is_on: bool) -> None:
        free = {*freed(self.session.settings, self._names)}
        free = free | {self._names[place]} if is_on else free - {self._names[place]}
        if free:
            self.session.change(free=tuple(name for name in self._names if name in free))
        else:
            self.session.notify("Improve needs a setting to move. Tick another one first.")

    def _search(self) -> None:
        session, asked, lab = self.session, self.session.settings, self.session.lab
        spans = tunable(asked, lab)
        spans = {name: spans[name] for name in freed(asked, list(spans))}
        stopping = self._stopping = threading.Event()
        self._show_running(True)

        def found(result: Improvement | GaborError) -> None:
            self._show_running(stopping is not self._stopping and not self._stopping.is_set())
            now = session.settings
            if isinstance(result, GaborError):
                session.notify(str(result))
            elif result.result != "better":
                session.notify(result.report)
            elif now.differences(asked) - _LOOKS:
                session.notify(
                    f"You changed the design during the search, so it stays. {result.find}"
                )
            else:
                session.go(
                    replace(result.settings, **{n: getattr(now, n) for n in _LOOKS}), result.report
                )

        work = partial(attempt, improved, asked, lab, spans, MOST_SECONDS, stopping.is_set)
        session.errand(work, found, "Improving")

    def _show_running(self, is_running: bool) -> None:
        self._start.set(hidden=is_running)
        self._stop.set(hidden=not is_running)


def _symbols(settings: Settings, session: Session) -> dict[str, str]:
    """What the page calls each tunable setting, by its name."""
    return {name: motion_named(name, settings).symbol for name in tunable(settings, session.lab)}
