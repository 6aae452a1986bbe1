"""Compute a figure of Tulin, Yu and Zurek (arXiv:1302.3898), and write it as SVG, PDF or PNG."""

import argparse
import os
import sys
from pathlib import Path

from dashboard.cli.arguments import CommandError
from dashboard.state.choices.page import THEMES
from dashboard.state.choices.paper import FIGURE_NAMES
from sidm_model.relic import CONVENTIONS

SUMMARY = "write a figure of the paper as SVG, PDF or PNG"
_SUFFIXES = (".svg", ".pdf", ".png")


def _figure_key(text: str) -> str:
    if text.lower() not in FIGURE_NAMES:
        raise argparse.ArgumentTypeError(f"must be 1 to 10, or table, not {text!r}")
    return text.lower()


def _output_file(text: str) -> Path:
    """Checked now, as a mistake should not wait for the figure."""
    path = Path(text)
    if path.suffix.lower() not in _SUFFIXES:
        raise argparse.ArgumentTypeError(f"must end in .svg, .pdf or .png, not {text!r}")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (pathlib raises for a forbidden folder)
        raise argparse.ArgumentTypeError(f"the folder {str(path.parent)!r} does not exist")
    return path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("figure", type=_figure_key, metavar="N", help="1 to 10, or table")
    parser.add_argument(
        "--out", type=_output_file, required=True, metavar="FILE", help="a .svg, .pdf or .png file"
    )
    parser.add_argument(
        "--conventions",
        choices=CONVENTIONS,
        default="exact",
        help="for the relic density in Figs. 8 and 9 and the table (default: %(default)s)",
    )
    parser.add_argument(
        "--columns",
        type=int,
        choices=(1, 2),
        help="a journal's style, this many columns wide, with titles and notes left to the caption",
    )
    parser.add_argument(
        "--theme", choices=THEMES, default="light", help="the colours (default: %(default)s)"
    )


def _show_progress(fraction: float) -> None:
    if sys.stderr.isatty():
        print(f"\rComputing: {fraction:.0%}", end="", file=sys.stderr, flush=True)


def run(args: argparse.Namespace) -> None:
    from dashboard.plots.export import export_panels, export_table, panel_letter
    from dashboard.plots.paper import FIGURES
    from dashboard.plots.typeset import to_text

    figure, file_format = FIGURES[args.figure], args.out.suffix[1:].lower()
    if args.columns and args.figure == "table":
        raise CommandError("--columns is for figures 1 to 10, not for the table")
    content = figure.compute(args.conventions, _show_progress)
    if sys.stderr.isatty():
        print("\r" + " " * 20, end="\r", file=sys.stderr, flush=True)
    if content.table:
        data = export_table(content.table, file_format, args.theme)
    else:
        data = export_panels(content.panels, file_format, args.theme, args.columns)
    try:
        args.out.write_bytes(data)
    except OSError as error:
        raise CommandError(f"cannot write {str(args.out)!r}: {error.strerror}") from None
    caption = [f"{figure.name}. {figure.title}. {figure.caption}"]
    if args.columns:
        shared = len({drawing.note for _, drawing in content.panels}) == 1
        for index, (plot, drawing) in enumerate(content.panels):
            letter = panel_letter(index) if len(content.panels) > 1 else ""
            caption += [letter, f"{plot.label('title', drawing)}.", "" if shared else drawing.note]
        caption.append(content.panels[0][1].note if shared else "")
    print(to_text(" ".join([*filter(None, caption), f"Our choices: {figure.ours}"])))
