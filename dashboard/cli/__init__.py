"""The `sidm` command.

Each subcommand is a module with a `SUMMARY`, `add_arguments(parser)` and `run(args)`. A module
imports Panel only inside `run`, so that the other subcommands start without it.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import metadata

from dashboard.cli import check, export, figure, fit, galaxies, relic, scan, serve, table
from dashboard.cli.arguments import CommandError, Parser, with_flag_names
from dashboard.cli.compiling import compiled_when_needed
from dashboard.cli.streams import spell_out_what_cannot_be_encoded
from sidm_model.checks import InputError

_SUBCOMMANDS = {
    "serve": serve,
    "table": table,
    "relic": relic,
    "check": check,
    "figure": figure,
    "fit": fit,
    "galaxies": galaxies,
    "export": export,
    "scan": scan,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand and return the exit status."""
    spell_out_what_cannot_be_encoded()
    parser = _build_parser()
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 0

    def report(level: str, message: object) -> None:
        print(f"sidm {args.command}: {level}: {message}", file=sys.stderr)

    try:
        # The server opens first, and compiles behind its waiting page.
        compiling = nullcontext() if args.command == "serve" else compiled_when_needed()
        with warnings.catch_warnings(), compiling:
            warnings.showwarning = lambda message, *_, **__: report("warning", message)
            _SUBCOMMANDS[args.command].run(args)
        sys.stdout.flush()
    except InputError as error:
        report("error", with_flag_names(str(error), args))
        return 2
    except CommandError as error:
        report("error", error)
        return error.status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # A reader such as `head` has had enough. Python flushes again at exit: let that succeed.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _build_parser() -> Parser:
    parser = Parser(prog="sidm", description="Exact Yukawa scattering of dark matter.")
    version = metadata.version("sidm-explorer")
    parser.add_argument("--version", action="version", version=f"sidm {version}")
    subparsers = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, module in _SUBCOMMANDS.items():
        subparser = subparsers.add_parser(name, help=module.SUMMARY, description=module.__doc__)
        module.add_arguments(subparser)
    return parser
