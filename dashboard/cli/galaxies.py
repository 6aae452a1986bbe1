"""Get rotation curves of galaxies, and work with them."""

import argparse

from dashboard.cli import galaxies_fetch, galaxies_fit, galaxies_synthesize

SUMMARY = "get and fit rotation curves of galaxies"
# Each is a module like a subcommand's.
_ACTIONS = {
    "fetch": galaxies_fetch,
    "fit": galaxies_fit,
    "synthesize": galaxies_synthesize,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", title="actions", metavar="ACTION", required=True)
    for name, module in _ACTIONS.items():
        module.add_arguments(
            actions.add_parser(name, help=module.SUMMARY, description=module.__doc__)
        )


def run(args: argparse.Namespace) -> None:
    _ACTIONS[args.action].run(args)
