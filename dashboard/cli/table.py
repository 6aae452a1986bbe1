"""Print the cross section per mass, in cm^2/g, against relative velocity, as CSV."""

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np

from dashboard.cli.arguments import (
    add_model_arguments,
    listed_number,
    model_from,
    positive_number,
    whole_number,
)
from dashboard.cli.output import opened
from sidm_model import YukawaModel, checks
from sidm_model.checks import KINDS, Floats, InputError
from sidm_model.units import C_KMS

SUMMARY = "print sigma/m against velocity as CSV"

_V_MIN_KMS = 1.0
_V_MAX_KMS = 1e4
_POINTS = 201


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "--kind",
        nargs="+",
        action="extend",
        choices=KINDS,
        metavar="KIND",
        help=f"one column for each of: {', '.join(KINDS)} (default: transfer)",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")
    group = parser.add_argument_group("velocities", "A grid even in log v, or a list of your own.")
    speed: dict[str, Any] = {"type": positive_number, "metavar": "KMS"}
    group.add_argument("--v-min-kms", **speed, help=f"first velocity (default: {_V_MIN_KMS:g})")
    group.add_argument("--v-max-kms", **speed, help=f"last velocity (default: {_V_MAX_KMS:g})")
    group.add_argument(
        "--points",
        type=whole_number(2, 100_000),
        metavar="N",
        help=f"rows in the grid (default: {_POINTS})",
    )
    group.add_argument(
        "--resolve-peaks",
        action="store_true",
        help="add rows round narrow resonances, which an even grid can step over",
    )
    group.add_argument(
        "--v-kms",
        type=listed_number,
        metavar="KMS",
        nargs="+",
        action="extend",
        help="these velocities, separated by spaces, in place of a grid",
    )


def run(args: argparse.Namespace) -> None:
    model = model_from(args)
    kinds = list(dict.fromkeys(args.kind or ["transfer"]))
    v_kms = _listed_velocities(args) if args.v_kms else _grid(args, model, kinds)
    columns = [model.sigma_over_m(v_kms, kind=kind) for kind in kinds]

    if any(kind.startswith("viscosity") for kind in kinds):
        note = "viscosity cross sections are weighted by sin^2(theta), with no factor 3/2"
        print(f"sidm table: note: {note}", file=sys.stderr)
    with opened(args.out) as file:
        print(",".join(["v_kms", *(f"sigma_{kind}_over_m_cm2_g" for kind in kinds)]), file=file)
        for v, *values in zip(v_kms, *columns, strict=True):
            # Velocities keep more digits, so that rows across a narrow peak stay distinct.
            print(",".join([f"{v:.12g}", *(f"{value:.6g}" for value in values)]), file=file)


def _listed_velocities(args: argparse.Namespace) -> Floats:
    for name in ("v_min_kms", "v_max_kms", "points", "resolve_peaks"):
        if getattr(args, name):
            raise InputError(f"give either --v-kms or --{name.replace('_', '-')}, not both")
    return checks.positive("v_kms", args.v_kms, C_KMS)


def _grid(args: argparse.Namespace, model: YukawaModel, kinds: list[str]) -> Floats:
    low, high = args.v_min_kms or _V_MIN_KMS, args.v_max_kms or _V_MAX_KMS
    points = args.points or _POINTS
    checks.positive("v_max_kms", high, C_KMS)
    if low >= high:
        raise InputError(f"v_min_kms must be below v_max_kms ({high:g}), not {low:g}")
    try:
        model.kappa(high)
    except InputError as error:  # past the solver's limit: blame the flag that the user gave
        raise InputError(str(error).replace("v_kms", "v_max_kms")) from None
    if not args.resolve_peaks:
        return np.geomspace(low, high, points)
    curves = [model.sigma_curve(low, high, kind=kind, points=points) for kind in kinds]
    return np.unique(np.concatenate([v_kms for v_kms, _ in curves]))
