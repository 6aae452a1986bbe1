"""Write the model in a form that a simulation code reads."""

import argparse
import os
import sys
from pathlib import Path

from dashboard.cli.arguments import add_model_arguments, model_from, positive_number, whole_number
from dashboard.cli.output import opened
from sidm_model import KINDS
from sidm_model.simulation import FORMATS, Export, export
from sidm_model.simulation.forms import EFFECTIVE

SUMMARY = "write the model for a simulation code"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        required=True,
        help="table: all cross sections; arepo: its table; angles: the inverse CDF of the "
        "scattering angle; sigma-eff: the effective cross section by V_max; pyhalo: the same by "
        "halo mass; the others: fitted parameters, with their worst error",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="default: standard output. A folder gets every file that the code needs, by name",
    )
    group = parser.add_argument_group("options", "Each format has its own defaults.")
    group.add_argument(
        "--kind",
        choices=(*KINDS, EFFECTIVE),
        metavar="KIND",
        help=f"the cross section to tabulate or to match: {', '.join(KINDS)}; or {EFFECTIVE}, "
        "to fit sigma0 and w to the effective cross section, with the velocities as V_max",
    )
    group.add_argument("--v-min-kms", type=positive_number, metavar="KMS", help="first velocity")
    group.add_argument("--v-max-kms", type=positive_number, metavar="KMS", help="last velocity")
    group.add_argument(
        "--points", type=whole_number(2, 100_000), metavar="N", help="rows or bins in a table"
    )


def _write_companions(made: Export, folder: Path) -> tuple[list[str], list[str]]:
    """Notes and warnings. A file that is already there may be the user's own, so it stays."""
    notes, cautions = [], []
    for name, text in made.companions.items():
        path = folder / name
        if not os.path.lexists(path):
            with opened(path) as file:
                file.write(text)
            notes.append(f"Also wrote {path}.")
        elif not _holds(path, text):
            cautions.append(f"{path} was left as it is, but this table needs `{text.strip()}`.")
    return notes, cautions


def _holds(path: Path, text: str) -> bool:
    try:
        return path.is_file() and path.read_bytes() == text.encode()
    except OSError:
        return False


def run(args: argparse.Namespace) -> None:
    made = export(
        model_from(args), args.format, args.kind, args.v_min_kms, args.v_max_kms, args.points
    )
    # Unlike Path.is_dir, this leaves an impossible name for `opened` to explain.
    is_folder = args.out and os.path.isdir(args.out)  # noqa: PTH112
    out = args.out / made.file_name if is_folder else args.out
    with opened(out) as file:
        file.write(made.text)
    if out and out.name == made.file_name:
        notes, cautions = _write_companions(made, out.parent)
    else:
        advice = "To have all of these files written, give --out a folder."
        notes, cautions = [advice] if made.companions else [], []
    for level, lines in (("note", [*made.notes, *notes]), ("warning", [*made.warnings, *cautions])):
        for line in lines:
            print(f"sidm export: {level}: {line}", file=sys.stderr)
