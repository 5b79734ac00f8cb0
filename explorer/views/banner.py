"""The strip above the plots: what to look at, what went wrong, and what is being computed."""

from collections.abc import Sequence

import panel as pn

from explorer.resources import help_text
from explorer.session import Session
from explorer.state.lessons import preset_for, tour, tour_step
from explorer.state.settings import Settings
from explorer.views.controls import icon_button
from explorer.views.markup import html_pane, rich


class Banner:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._text = html_pane()
        self.progress = html_pane(sizing_mode=None, align="center", margin=(0, 8))
        self._doing: dict[str, str] = {}
        self._tour_buttons = pn.Row(margin=0, align="center")
        self.view = pn.Row(self._text, self._tour_buttons, sizing_mode="stretch_width", margin=0)

    def show(self, *, stale: str, problems: Sequence[str], notes: Sequence[str]) -> None:
        """`stale` is why the plots are not those of the controls, if they are not."""
        settings = self._session.settings
        alerts = [f"{stale} Any plots below are the last good ones."] if stale else problems
        step = tour_step(settings)
        if step is not None:
            guide = f"Tour, {settings.tour} of {len(tour())}. {step.title} {step.text}"
        elif (preset := preset_for(settings)) and not stale and not self._session.lab.upload:
            guide = preset.text
        else:
            guide = "" if alerts or notes else help_text("tabs", settings.tab)
        parts = [
            ("alert", "stale" if stale else "problem", alerts),
            ("alert", "notice", self._session.notices),
            ("status", "guide", [guide, *(() if stale else notes)]),
        ]
        paragraphs = "".join(
            f"<p role='{role}' class='{style}'>{rich(' '.join(texts).strip())}</p>"
            for role, style, texts in parts
            if any(texts)
        )
        self._text.object = f"<div class='banner'>{paragraphs}</div>"
        self._show_tour_buttons(settings if step else None)

    def show_progress(self, source: str, doing: str) -> None:
        self._doing[source] = doing
        text = next(filter(None, self._doing.values()), "")
        self.progress.object = (
            text and f"<p role='status' class='progress'><progress></progress>{rich(text)}</p>"
        )

    def _show_tour_buttons(self, settings: Settings | None) -> None:
        if settings is not None and not self._tour_buttons.objects:
            self._back = icon_button("back", "arrow_back", lambda: self._walk(-1))
            self._next = icon_button("next", "arrow_forward", lambda: self._walk(1))
            leave = icon_button("leave", "close", lambda: self._session.change(tour=0))
            self._tour_buttons.objects = [self._back, self._next, leave]
        self._tour_buttons.visible = settings is not None
        if settings is not None:
            self._back.disabled = settings.tour == 1
            self._next.disabled = settings.tour == len(tour())

    def _walk(self, steps: int) -> None:
        settings = self._session.settings
        place = min(max(settings.tour + steps, 1), len(tour()))
        self._session.go(tour()[place - 1].applied_to(settings))
