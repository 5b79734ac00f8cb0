"""The `gabor-explorer` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from explorer.command.terminal import quiet_interrupt, spell_out_symbols

_PRINTED = ("pdf", "svg", "png")


def main(arguments: Sequence[str] | None = None) -> None:
    spell_out_symbols()
    with quiet_interrupt():
        parser = _parser()
        options = parser.parse_args(arguments)
        if not 0 <= options.port < 2**16:
            parser.error(f"--port {options.port} is not a port. Use one from 0 to 65535.")
        if options.processes < 1 or (options.processes > 1 and sys.platform == "win32"):
            parser.error(f"--processes {options.processes} cannot be used here. Use 1.")
        if (options.export is None) != (options.output is None):
            parser.error("--export KIND and --output FILE go together. Give both.")
        if options.vary and options.export not in ("gif", "mp4", "table"):
            parser.error("--vary makes a film or a table. Add --export gif, mp4 or table.")
        if len(options.vary) > 1 and options.export != "table":
            parser.error("One setting moves in a film. Give --vary once.")
        if (options.compare or options.plots is not None) and options.export not in _PRINTED:
            parser.error("--compare and --plots make a figure. Add --export pdf, svg or png.")
        if options.compare and (options.link or options.plots is None):
            parser.error("--compare takes the place of --link, and needs --plots duals,decay.")
        if (options.window_as or options.mirror) and options.window is None:
            parser.error("--window-as and --mirror say how to read a file. Add --window FILE.")

        # Imported late, so that --help and a mistyped option answer at once.
        import numerics

        if options.version:
            print(f"{parser.prog} {numerics.__version__}")
            return
        try:
            _run(options)
        except numerics.GaborError as refusal:
            sys.exit(f"{parser.prog}: {refusal}")


def _run(options: argparse.Namespace) -> None:
    from explorer.command.start import Start, starting_point

    def opened(link: str, with_window: bool = True) -> Start:
        files = options.input, options.lesson, options.window if with_window else None
        return starting_point(link, *files, options.window_as, options.mirror)

    start = opened(options.link)
    # Printed first, since a file that was read in the wrong way may be the cause of a refusal.
    for note in start.notes:
        print(note, file=sys.stderr)
    if options.plots is not None:
        from explorer.command.compare import export_panels

        export_panels(start, opened, options.compare, options.plots, options.export, options.output)
    elif options.export == "table":
        from explorer.command.table import export_table

        export_table(start, options.output, options.vary)
    elif options.export is not None:
        from explorer.command.headless import export

        export(start, options.export, options.output, *options.vary)
    else:
        from explorer.command.foreground import serve
        from explorer.serving.addresses import LOOPBACK

        serve(
            start,
            options.port,
            LOOPBACK if options.address is None else options.address,
            options.allow_origin,
            processes=options.processes,
            opens_browser=not options.no_browser,
        )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gabor-explorer", description="Explore Gabor frames and their dual windows."
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")

    add = parser.add_argument_group("what to show").add_argument
    add("--link", default="", help="a link to the page, whole or only its query; quote it")
    add("--input", type=Path, metavar="FILE", help="a recording or table, in place of an upload")
    add("--window", type=Path, metavar="FILE", help="a window: source code, text, .npy or WAV")
    add(
        "--window-as",
        default="",
        metavar="READING",
        help="another reading of that file; the note on it names them",
    )
    add(
        "--mirror",
        choices=("even", "odd"),
        default="",
        help="complete half a window; even has the middle sample twice, odd once",
    )
    add("--lesson", type=Path, metavar="FILE", help="a tour of your own, in TOML")

    add = parser.add_argument_group("write a file and exit, with no server").add_argument
    add(
        "--export",
        type=str.lower,
        metavar="KIND",
        help="npz, csv, mat, script, wav, bank, bank-script, bank-c, svg, pdf, png, html, gif, "
        "mp4, table, lesson or settings",
    )
    add("--output", metavar="FILE", help="the file to write; - for standard output")
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=FROM:TO",
        help="what moves in a film, as in L=0:20 or alpha=0.3:0.9:0.05; a table takes several",
    )
    add("--plots", metavar="KEY,KEY", help="the panels of a pdf, svg or png, as in duals,decay")
    add(
        "--compare",
        action="append",
        default=[],
        metavar='"LABEL: LINK"',
        help="one design in each of those panels; repeat it for up to eight",
    )

    add = parser.add_argument_group("serve the page").add_argument
    add("--port", type=int, default=5006, metavar="N", help="default 5006; 0 takes a free one")
    add(
        "--address",
        metavar="A",
        help="default 127.0.0.1, this machine only; 0.0.0.0 lets a class in",
    )
    add("--no-browser", action="store_true", help="do not open the page")
    add("--processes", type=int, default=1, metavar="N", help="for a class; not on Windows")
    add(
        "--allow-origin",
        type=_origin,
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="another name that visitors reach this server by; may be repeated",
    )
    return parser


def _origin(text: str) -> str:
    from explorer.serving.addresses import split_origin

    try:
        split_origin(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write HOST or HOST:PORT, not {text!r}") from None
    return text
