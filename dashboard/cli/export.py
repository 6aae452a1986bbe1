"""Write the model in a form that a simulation code reads."""

import argparse
import sys
from pathlib import Path

from dashboard.cli.arguments import add_model_arguments, model_from, positive_number, whole_number
from dashboard.cli.output import opened
from sidm_model import KINDS
from sidm_model.simulation import FORMATS, export

SUMMARY = "write the model for a simulation code"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        required=True,
        help="table: all cross sections; arepo: its table; angles: the inverse CDF of the "
        "scattering angle; the others: fitted parameters, with their worst error",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")
    group = parser.add_argument_group("options", "Each format has its own defaults.")
    group.add_argument(
        "--kind", choices=KINDS, metavar="KIND", help="the cross section to tabulate or to match"
    )
    group.add_argument("--v-min-kms", type=positive_number, metavar="KMS", help="first velocity")
    group.add_argument("--v-max-kms", type=positive_number, metavar="KMS", help="last velocity")
    group.add_argument(
        "--points", type=whole_number(2, 100_000), metavar="N", help="velocities in a table"
    )


def run(args: argparse.Namespace) -> None:
    made = export(
        model_from(args), args.format, args.kind, args.v_min_kms, args.v_max_kms, args.points
    )
    with opened(args.out) as file:
        file.write(made.text)
    for level, lines in (("note", made.notes), ("warning", made.warnings)):
        for line in lines:
            print(f"sidm export: {level}: {line}", file=sys.stderr)
