"""The messages above the plots: what to look at, what went wrong, and what is being computed."""

from collections.abc import Sequence

from explorer.results.goal import judged
from explorer.results.scene import Note, Readouts
from explorer.results.sound.upload import UPLOAD_IS_GONE, is_upload_gone
from explorer.session import PageState, Session
from explorer.state.lessons import Lesson, preset_for, presets, tour, tour_step
from explorer.state.resources import help_tables, help_text
from explorer.state.settings import Settings, labels
from explorer.views.controls.inputs import button
from explorer.views.markup import rich
from explorer.views.nodes import Node


class Banner:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._text = Node("div.banner")
        self._progress = Node("div.progress", role="status")
        self._doing: dict[str, str] = {}
        self._back = button("back", lambda: self._walk(-1), "arrow_back", "bare")
        self._next = button("next", lambda: self._walk(1), "arrow_forward", "bare")
        self._again = button("again", lambda: self._walk(0), "restart_alt", "bare")
        leave = button("leave", lambda: session.change(tour=0), "close", "bare")
        self._tour = Node("div.steps", self._back, self._next, leave, self._again)
        self.view = Node("div.strip", self._text, self._tour, self._progress)

    def show(
        self,
        state: PageState | None = None,
        *,
        stale: str,
        problems: Sequence[str],
        notes: Sequence[str],
        readouts: Readouts | None = None,
    ) -> None:
        """`stale` is why the plots are not those of the controls, if they are not."""
        state = state or self._session.state()
        settings, notices = state.settings, state.notices
        # A mere remark can say why a plot is empty, and so stand among the problems.
        mild = [text for text in problems if Note.of(text, "problem").gravity == "remark"]
        problems = [text for text in problems if text not in mild]
        alerts = [f"{stale} Any plots below are the last good ones."] if stale else problems
        notes = () if stale else (*mild, *notes)
        step, preset = tour_step(settings), preset_for(settings)
        if step is not None:
            guide = _step_html(step, settings, None if stale else readouts)
            # Technical notes are left out of a step, since a projector has no room for both.
            notes = mild if notes and step.plots and step.holds(settings) else notes
        elif preset and not stale:
            welcome = _bold(help_tables()["welcome"]) if preset is presets()[0] else ""
            guide = welcome + rich(preset.text)
        else:
            guide = "" if alerts or notes else rich(help_text("tabs", settings.tab))
        if settings.tab == "sound" and is_upload_gone(self._session.lab.upload, settings):
            notices = (*notices, UPLOAD_IS_GONE)
        remarks = rich(" ".join(notes))
        guide = f"{guide} <span class='notes'>{remarks}</span>" if guide and notes else guide
        parts = [
            ("alert", "stale" if stale else "problem", rich(" ".join(alerts))),
            ("alert", "notice", rich(" ".join(notices))),
        ]
        parts.insert(0 if step or preset else len(parts), ("status", "guide", guide or remarks))
        paragraphs = (
            f"<p role='{role}' class='{style}'>{html}</p>" for role, style, html in parts if html
        )
        self._text.set(html="".join(paragraphs))
        self._tour.set(hidden=step is None)
        self._again.set(hidden=step is None or step.holds(settings))
        self._back.set(disabled=step is tour()[0])
        self._next.set(disabled=step is tour()[-1])

    def show_progress(self, source: str, doing: str) -> None:
        self._doing[source] = doing
        lines = (
            f"<p><progress></progress>{rich(line)}</p>" for line in self._doing.values() if line
        )
        self._progress.set(html="".join(lines))

    def _walk(self, steps: int) -> None:
        """Go so many steps on in the tour; 0 restores the open step."""
        settings = self._session.settings
        if (step := tour_step(settings)) and 0 <= (place := tour().index(step) + steps) < len(
            tour()
        ):
            self._session.start_afresh(tour()[place].applied_to(settings))


def _step_html(step: Lesson, settings: Settings, readouts: Readouts | None) -> str:
    count = f"Tour, {tour().index(step) + 1} of {len(tour())}."
    if not (changed := step.broken_by(settings)):
        return f"{count} {_bold(step.title)}{rich(step.text)}{_goal_html(step, readouts)}"
    if changed == ["tab"]:
        why = f"This step is on the {labels('tab')[step.settings.tab]} tab. Press ↺ to return to it"
    elif changed == ["upload"]:
        why = "This step is about the built-in sound. Go back to that sound to read it"
    else:
        names = ", ".join(map(_label_of, changed[:3]))
        why = (
            f"You have changed {names}, which this step’s text depends on. Press ↺ to return to it"
        )
    return rich(f"{count} {why}, or press → to go on.")


def _goal_html(step: Lesson, readouts: Readouts | None) -> str:
    if step.goal is None:
        return ""
    is_met, sentence = judged(step.goal, readouts)
    return f" <span class='goal' data-met='{str(is_met).lower()}'>{rich(sentence)}</span>"


def _label_of(setting: str) -> str:
    words = help_tables()["controls"].get(setting)
    return f"“{words['label'] if words else setting}”"


def _bold(text: str) -> str:
    return f"<span class='lead'>{rich(text)}</span> "
