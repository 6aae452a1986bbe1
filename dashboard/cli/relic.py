"""Print the coupling alpha that gives the observed relic density."""

import argparse
from typing import Any

from dashboard.cli.arguments import CommandError, add_mass_arguments, positive_number
from sidm_model import InputError, ThermalRelic
from sidm_model.relic import CONVENTIONS, MEDIATORS, NoRelicCoupling

SUMMARY = "print the coupling that gives the relic density"
_FREEZE_OUT = ("conventions", "sommerfeld", "bound_states", "t_kd_mev")


def add_freeze_out_arguments(parser: argparse.ArgumentParser) -> None:
    """Those left out are None, and take the library's defaults."""
    group = parser.add_argument_group("freeze-out")
    group.add_argument(
        "--conventions",
        choices=CONVENTIONS,
        help="paper: Hulthen's factors, 3/4 for a scalar, Omega h^2 = 0.11, no bound states, and "
        "only the phase space of a heavy mediator (default: exact)",
    )
    group.add_argument(
        "--sommerfeld",
        "--relic-sommerfeld",  # the link key
        action=argparse.BooleanOptionalAction,
        help="whether annihilation is enhanced (default: it is)",
    )
    group.add_argument(
        "--bound-states",
        action=argparse.BooleanOptionalAction,
        help="whether a vector also captures pairs into the ground state; excited states are left "
        "out, and the factors for a massive mediator are our interpolation (default: it does, "
        "except with --no-sommerfeld or the paper's conventions)",
    )
    group.add_argument(
        "--t-kd-mev",
        type=positive_number,
        metavar="MEV",
        help="kinetic decoupling temperature (default: 1)",
    )


def freeze_out_given(args: argparse.Namespace) -> dict[str, Any]:
    """The flags of `add_freeze_out_arguments` that were typed."""
    return {name: value for name in _FREEZE_OUT if (value := getattr(args, name)) is not None}


def optional_relic(args: argparse.Namespace) -> ThermalRelic | None:
    """For a command that takes `--relic MEDIATOR` in place of `--alpha`."""
    given = freeze_out_given(args)
    if args.relic:
        return ThermalRelic(mediator=args.relic, **given)
    for name, value in given.items():
        flag = f"--{'no-' if value is False else ''}{name.replace('_', '-')}"
        raise InputError(f"{flag} changes the relic coupling, so it needs --relic")
    return None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mass_arguments(parser).add_argument(
        "--mediator",
        choices=MEDIATORS,
        default="vector",
        help="a vector annihilates in the s wave, a scalar in the p wave (default: %(default)s)",
    )
    add_freeze_out_arguments(parser)


def run(args: argparse.Namespace) -> None:
    relic = ThermalRelic(
        m_x_gev=args.m_x_gev,
        m_phi_mev=args.m_phi_mev,
        mediator=args.mediator,
        **freeze_out_given(args),
    )
    try:
        print(f"{relic.alpha():.6g}")
    except NoRelicCoupling as error:
        raise CommandError(str(error)) from None
