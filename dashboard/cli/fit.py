"""Fit the two masses to measurements of <sigma v>/m in halos, by a global search."""

import argparse
import json
import sys

import numpy as np

from dashboard.cli.arguments import BadFile, positive_number
from dashboard.cli.relic import add_freeze_out_arguments, optional_relic
from sidm_model import POTENTIALS, InputError
from sidm_model.observations import fit_masses, published_measurements, read_measurements
from sidm_model.observations.intervals import meaning
from sidm_model.observations.measurements import RANGES, counted
from sidm_model.relic import MEDIATORS

SUMMARY = "fit the two masses to halo measurements"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a CSV, xlsx, ECSV, MRT, IPAC or LaTeX table with columns such as "
        f"{', '.join(RANGES)}, and optionally name, kind and limit "
        "(default: the measurements of Kaplinghat, Tulin and Yu)",
    )
    coupling = parser.add_mutually_exclusive_group(required=True)
    coupling.add_argument("--alpha", type=positive_number, help="the coupling, such as 1/137")
    coupling.add_argument(
        "--relic", choices=MEDIATORS, help="use the relic coupling of this mediator instead"
    )
    parser.add_argument(
        "--potential", choices=POTENTIALS, help="sign of the force (default: attractive)"
    )
    parser.add_argument(
        "--with-published",
        action="store_true",
        help="fit FILE together with the published measurements",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_freeze_out_arguments(parser)


def run(args: argparse.Namespace) -> None:
    if args.relic and args.potential:
        raise InputError("--relic fixes the sign of the force, so it takes no --potential")
    try:
        data = published_measurements() if args.file is None else read_measurements(args.file)
    except InputError as error:
        raise BadFile(str(error)) from None
    if args.with_published:
        data = data.with_published()
    relic = optional_relic(args)
    fit = fit_masses(data, args.alpha, args.potential or "attractive", relic)
    extents = {}
    for probability, spans in fit.intervals.items():
        extents[f"{probability:.0%}"] = {
            **{name: [span.low, span.high] for name, span in spans.items()},
            "islands": len(fit.regions[probability]),
            "open_ends": {name: [span.open_below, span.open_above] for name, span in spans.items()},
        }
    limits = int(np.count_nonzero(data.limit))
    measurements = len(data) - limits
    violated = fit.points - measurements
    if args.json:
        extra = {"regions": extents, "limits": limits, "violated_limits": violated}
        print(json.dumps(fit._asdict() | extra, indent=2))
        return
    for head, (level, spans) in zip(("Best fit:", "At 95%:"), fit.intervals.items(), strict=True):
        m_x, m_phi = spans["m_x_gev"].written("GeV"), spans["m_phi_mev"].written("MeV")
        print(f"{head:11}m_X = {m_x}, m_phi = {m_phi}".replace("≤", "<=").replace("≥", ">="))
        print(f"{'':11}{meaning(spans, len(fit.regions[level]), level)}")
    print(f"Coupling:  alpha = {fit.alpha:.6g}, {fit.potential}")
    print(f"chi^2:     {fit.chi2:.2f} for {counted(measurements)} and 2 free masses")
    if limits:
        print(f"Limits:    {violated} of {limits} violated; only those enter chi^2")
    # Beside a resonance, the rounded masses can have quite another χ².
    print(f"Found at:  {fit.m_x_gev:.8g} GeV, {fit.m_phi_mev:.8g} MeV (to reproduce chi^2)")
    for note in fit.notes:
        print(f"sidm fit: note: {note}", file=sys.stderr)
