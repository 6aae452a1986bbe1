"""Write the three synthetic galaxies as CSV files, with the values that they were made from."""

import argparse
from pathlib import Path

from dashboard.cli.arguments import CommandError, whole_number
from dashboard.cli.output import opened
from sidm_model.galaxies.synthetic import SEED, synthetic_files

SUMMARY = "write the three synthetic galaxies"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="where to write")
    parser.add_argument(
        "--seed",
        type=whole_number(0, 2**32 - 1),
        default=SEED,
        help="of the noise (default: %(default)s, which gives the galaxies on the page)",
    )


def run(args: argparse.Namespace) -> None:
    try:
        args.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(f"{args.out} cannot be made a folder: {error.strerror}") from None
    for name, text in synthetic_files(args.seed).items():
        with opened(args.out / name) as file:
            file.write(text)
        print(args.out / name)
