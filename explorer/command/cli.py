"""The `gabor-explorer` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from explorer.command.terminal import quiet_interrupt, spell_out_symbols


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
        if options.vary is not None and options.export not in ("gif", "mp4"):
            parser.error("--vary makes a film. Add --export gif or mp4, and --output FILE.")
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
    from explorer.command.start import starting_point

    files = options.input, options.lesson, options.window
    start = starting_point(options.link, *files, options.window_as, options.mirror)
    # Printed first, since a file that was read in the wrong way may be the cause of a refusal.
    for note in start.notes:
        print(note, file=sys.stderr)
    if options.export is not None:
        from explorer.command.headless import export

        export(start, options.export, options.output, options.vary)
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
        "mp4, lesson or settings",
    )
    add("--output", metavar="FILE", help="the file to write; - for standard output")
    add(
        "--vary",
        metavar="NAME=FROM:TO",
        help="the setting that moves in a gif or mp4, as in L=0:20 or alpha=0.3:0.9:0.05",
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
