"""The controls that bring a visitor's own signal in. Each shows only where it applies."""

import html
from collections.abc import Sequence

from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import Preview, is_upload_gone, preview_of, rate_offer
from explorer.session import Session
from explorer.state.resources import help_text
from explorer.state.settings import Settings
from explorer.uploads.audio.recording import MAX_BYTES
from explorer.views.controls.file_button import FileButton
from explorer.views.controls.inputs import Control, Field, button, labelled, options_html
from explorer.views.nodes import Node


def upload_tools(session: Session) -> list[Control | Node]:
    """The upload button, and the controls for a file's column and sample rate."""
    return [
        FileButton("upload", MAX_BYTES, session.upload_sound, session.notify),
        _BuiltIn(session),
        _Column(session),
        _Rate(session, "rate"),
        _RateOffer(session),
    ]


class UploadStatus(Control):
    """A row below the tools: a table's first rows."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._summary, self._table = Node("summary"), Node("div.first-rows")
        self._preview = Node("details", self._summary, self._table, open="", data_control="column")
        self.view = Node("div.upload-status", self._preview)

    def show(self, settings: Settings) -> None:
        preview = preview_of(self.session.lab.upload, settings.column)
        self.view.set(hidden=preview is None)
        self._summary.set(html=html.escape(preview.summary) if preview else "")
        self._table.set(html=_table(preview) if preview else "")


def _table(preview: Preview) -> str:
    def row(tag: str, texts: Sequence[str]) -> str:
        marks = {preview.chosen: " class='chosen' aria-current='true'"}
        cells = (
            f"<{tag}{marks.get(place, '')}>{html.escape(text)}</{tag}>"
            for place, text in enumerate(texts)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(row("td", texts) for texts in preview.rows)
    return f"<table><thead>{row('th', preview.labels)}</thead><tbody>{body}</tbody></table>"


class _BuiltIn(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view = button("built_in", lambda: session.use_sound(SoundLab()))

    def show(self, settings: Settings) -> None:
        upload = self.session.lab.upload
        self.view.set(hidden=upload is None and not is_upload_gone(upload, settings))


class _Column(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._select = Node("select", on=lambda column: session.change(column=int(column)))
        self.view = labelled("column", self._select)

    def show(self, settings: Settings) -> None:
        upload = self.session.lab.upload
        names = upload.columns if upload else ()
        options = {str(place): f"{place}. {name[:40]}" for place, name in enumerate(names, 1)}
        self.view.set(hidden=len(names) < 2)
        self._select.set(html=options_html(options), value=str(min(settings.column, len(names))))


class _Rate(Field):
    def show(self, settings: Settings) -> None:
        super().show(settings)
        upload = self.session.lab.upload
        self.view.set(hidden=upload is None or upload.rate is not None)


class _RateOffer(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._words = help_text("controls", "implied_rate")
        self.view = Node(
            "button.button", title=self._words["help"], on=self._accept, data_control="rate"
        )

    def show(self, settings: Settings) -> None:
        offer = rate_offer(self.session.lab.upload, settings)
        text = f"{self._words['label']} {offer[0]} Hz, {offer[1]}" if offer else ""
        self.view.set(hidden=offer is None, html=html.escape(text))

    def _accept(self, _: object) -> None:
        if offer := rate_offer(self.session.lab.upload, self.session.settings):
            self.session.change(rate=offer[0])
