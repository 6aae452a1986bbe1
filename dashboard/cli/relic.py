"""Print the coupling alpha that gives the observed relic density."""

import argparse

from dashboard.cli.arguments import CommandError, add_mass_arguments, positive_number
from sidm_model import ThermalRelic
from sidm_model.relic import CONVENTIONS, MEDIATORS, NoRelicCoupling

SUMMARY = "print the coupling that gives the relic density"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mass_arguments(parser).add_argument(
        "--mediator",
        choices=MEDIATORS,
        default="vector",
        help="a vector annihilates in the s wave, a scalar in the p wave (default: %(default)s)",
    )
    parser.add_argument(
        "--conventions",
        choices=CONVENTIONS,
        default="exact",
        help="paper: Hulthen's factors, 3/4 for a scalar, Omega h^2 = 0.11, no bound states, and "
        "only the phase space of a heavy mediator (default: %(default)s)",
    )
    parser.add_argument(
        "--sommerfeld",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="whether annihilation is enhanced (default: it is)",
    )
    parser.add_argument(
        "--bound-states",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="whether a vector also captures pairs into the ground state; excited states are left "
        "out, and the factors for a massive mediator are our interpolation (default: it does, "
        "except with --no-sommerfeld or the paper's conventions)",
    )
    parser.add_argument(
        "--t-kd-mev",
        type=positive_number,
        default=1.0,
        metavar="MEV",
        help="kinetic decoupling temperature (default: %(default)g)",
    )


def run(args: argparse.Namespace) -> None:
    names = ThermalRelic.param.values().keys() - {"name"}
    try:
        print(f"{ThermalRelic(**{name: getattr(args, name) for name in names}).alpha():.6g}")
    except NoRelicCoupling as error:
        raise CommandError(str(error)) from None
