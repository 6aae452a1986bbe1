"""Flags and errors that the subcommands share."""

import argparse
import re
from collections.abc import Callable
from typing import Any, NoReturn

from sidm_model import YukawaModel, checks
from sidm_model.parsing import parse_number


class CommandError(Exception):
    """The input was good, but the command could not do its work."""

    status = 1


class BadFile(CommandError):
    """Bad input whose message quotes a file, and so must not be put in the words of the flags."""

    status = 2


class Parser(argparse.ArgumentParser):
    """A parser whose errors take one line."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation in a user's script would break when a new flag came to share it.
        super().__init__(allow_abbrev=False, **options)
        # argparse takes -3e-3 for a flag, and would report a missing value instead of a bad one.
        self._negative_number_matcher = re.compile(r"-[\d.,]")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def positive_number(text: str) -> float:
    """An argparse type for `3e-3`, `0,003` or `1/137`."""
    try:
        return float(checks.positive("the value", parse_number(text, "the value")))
    except checks.InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def listed_number(text: str) -> float:
    """As `positive_number`, for a flag that takes several: there, `30,50` may be meant as two."""
    if "," in text.removeprefix("0,"):
        raise argparse.ArgumentTypeError(
            f"the comma in {text!r} is ambiguous: separate values by spaces, "
            "and write decimals with a point"
        )
    return positive_number(text)


def whole_number(low: int, high: int) -> Callable[[str], int]:
    """An argparse type for an integer from `low` to `high`."""

    def convert(text: str) -> int:
        try:
            return checks.whole("the value", int(text), low, high)
        except ValueError:
            message = f"the value must be a whole number from {low} to {high}, not {text!r}"
            raise argparse.ArgumentTypeError(message) from None

    return convert


def add_mass_arguments(parser: argparse.ArgumentParser) -> Any:
    """The flags for the two masses. Returns their group."""
    group = parser.add_argument_group("model", "Numbers may be written as 3e-3, 0,003 or 1/137.")
    for flag, metavar, meaning in [
        ("--m-x-gev", "GEV", "dark matter mass"),
        ("--m-phi-mev", "MEV", "mediator mass"),
    ]:
        group.add_argument(flag, type=positive_number, required=True, metavar=metavar, help=meaning)
    return group


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags that fix a `YukawaModel`."""
    group = add_mass_arguments(parser)
    group.add_argument(
        "--alpha", type=positive_number, required=True, help="dark fine-structure constant"
    )
    group.add_argument(
        "--potential",
        choices=checks.POTENTIALS,
        default="attractive",
        help="sign of the force; mixed is the mean of both (default: %(default)s)",
    )


def model_from(args: argparse.Namespace) -> YukawaModel:
    """The model that the flags of `add_model_arguments` describe."""
    return YukawaModel(
        m_x_gev=args.m_x_gev, m_phi_mev=args.m_phi_mev, alpha=args.alpha, potential=args.potential
    )


def with_flag_names(message: str, args: argparse.Namespace) -> str:
    """A library error in the command's words: `m_x_gev` becomes `--m-x-gev`."""
    # Other one-word names, such as `points`, also occur as plain English.
    names = {name for name in vars(args) if "_" in name or name == "alpha"}
    return re.sub(
        r"\w+",
        lambda word: "--" + word[0].replace("_", "-") if word[0] in names else word[0],
        message,
    )
