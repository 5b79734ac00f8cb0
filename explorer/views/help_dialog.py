"""The help page: the formulas, and the sentence on every control and readout."""

import html

import panel as pn
import panel_material_ui as pmui

from explorer.resources import read_text, read_toml
from explorer.views.markup import rich


def help_dialog() -> pmui.Dialog:
    words = read_toml("help.toml")
    formulas = "".join(
        f"<dt>{rich(entry['label'])}</dt><dd>{rich(entry['help'])}$${html.escape(entry['tex'])}$$</dd>"
        for entry in words["formulas"].values()
    )
    sections = [f"<h3>The ideas</h3><dl>{formulas}</dl>"]
    for title, group in (("Readouts", "readouts"), ("Controls", "controls")):
        entries = "".join(
            f"<dt>{rich(entry['label'])}</dt><dd>{rich(entry['help'])}</dd>"
            for entry in words[group].values()
        )
        sections.append(f"<h3>{title}</h3><dl>{entries}</dl>")
    content = (
        f"<div class='help' tabindex='0'>{''.join(sections)}<p>{rich(words['source'])}</p></div>"
    )
    return pmui.Dialog(
        pn.pane.HTML(content, sizing_mode="stretch_width", stylesheets=[read_text("style.css")]),
        title="Help",
        width_option="md",
        close_on_click=True,
        show_close_button=True,
        open=True,
    )
