"""`--compare` and `--plots`: a printed figure of chosen plots, for one design or several."""

from collections.abc import Callable, Sequence

from explorer.command.output import write_output
from explorer.command.sound import rate_warnings
from explorer.command.start import Start
from explorer.export.figures import figure_metadata
from explorer.export.panels import compared, panels_of, plot_named
from explorer.export.printed import printed, unprintable
from explorer.results.redraw import Request
from explorer.state.entry import EntryError, quoted
from explorer.state.link import to_link
from explorer.state.own_window import FILE


def export_panels(
    start: Start,
    opened: Callable[[str, bool], Start],
    designs: Sequence[str],
    plots: str,
    kind: str,
    output: str,
) -> None:
    """Write the figure of `designs`, or of `start` if there are none.

    `opened` starts from a link, with the window file if its second argument is true.
    """
    keys = plots.replace(",", " ").split()
    starts = _labelled(designs, opened) or [("", start)]
    has_sound = any(plot_named(key)[0] == "sound" for key in keys)
    if has_sound and not start.file and any(each.settings.upload == "yes" for _, each in starts):
        raise EntryError("A link was made on an uploaded sound. Name the file with --input.")
    if start.window and not any(each.window for _, each in starts):
        raise EntryError("No design uses --window. Add family=file to the links that should.")
    requests = [(label, Request(each.settings, each.lab, None)) for label, each in starts]

    def make() -> tuple[bytes, list[str]]:
        panels = compared(requests, keys) if designs else panels_of(requests[0][1], keys)
        links = (f"{label} ?{to_link(each.settings)}".strip() for label, each in starts)
        metadata = figure_metadata(kind, f"{'; '.join(links)} with plots {','.join(keys)}")
        warnings = [f"Warning: {text}" for text in panels.warnings]
        warnings += rate_warnings(starts[0][1]) * has_sound
        return printed(panels.drawn, panels.caption, kind, metadata, panels.legend), warnings

    write_output(output, start.inputs, f"gabor-figure.{kind}", make)


def _labelled(
    designs: Sequence[str], opened: Callable[[str, bool], Start]
) -> list[tuple[str, Start]]:
    starts = []
    for design in designs:
        # A label may hold a colon, and so may a link, but there no space follows it.
        label, colon, link = f"{design} ".rpartition(": ")
        if not colon:
            raise EntryError(f'{quoted(design)} has no label. Write --compare "short: L=2".')
        if missing := unprintable(label):
            raise EntryError(f"The figure's font lacks {quoted(missing)}. Choose another label.")
        try:
            # A window file is for the links that ask for one.
            start = opened(link, False)
            starts.append((label, opened(link, True) if start.settings.family == FILE else start))
        except EntryError as error:
            raise EntryError(f"{quoted(label)}: {error}") from None
    return starts
