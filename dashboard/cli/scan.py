"""Write the three halo averages of sigma/m, in cm^2/g, for a grid of models, as CSV.

With --verdict, add what sidm check says of each.
"""

import argparse
import functools
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import sidm_model
from dashboard.cli.arguments import listed_number, whole_number
from dashboard.cli.check import add_scenario_arguments, scenario_from, scenario_given
from dashboard.cli.output import ProgressBar, opened
from sidm_model import Scenario, YukawaModel
from sidm_model.checks import KINDS, POTENTIALS, Floats, InputError
from sidm_model.regions import HALO_SCALES
from sidm_model.scan import V0_KMS, scan

SUMMARY = "compute the halo averages of a grid of models"
_MOST_WORKERS_ON_WINDOWS = 61  # a process pool refuses more


def _axis(text: str) -> Floats:
    parts = text.split(":")
    if len(parts) == 1:
        return np.array([listed_number(text)])
    if len(parts) != 3:
        raise argparse.ArgumentTypeError(f"give a number, or FIRST:LAST:COUNT, not {text!r}")
    count = whole_number(2, 1_000_000)(parts[2])
    return np.geomspace(listed_number(parts[0]), listed_number(parts[1]), count)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "grid", "Each takes numbers between spaces, or FIRST:LAST:COUNT for values even in log."
    )
    for flag, meaning in [
        ("--m-x-gev", "dark matter masses"),
        ("--m-phi-mev", "mediator masses"),
        ("--alpha", "couplings"),
    ]:
        group.add_argument(flag, type=_axis, nargs="+", required=True, metavar="AXIS", help=meaning)
    default = "(default: %(default)s)"
    parser.add_argument(
        "--potential", choices=POTENTIALS, default="attractive", help=f"sign of the force {default}"
    )
    parser.add_argument(
        "--kind", choices=KINDS, default="transfer", metavar="KIND", help=f"cross section {default}"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--workers", type=whole_number(1, 1024), metavar="N", help="processes (default: all cores)"
    )
    parser.add_argument(
        "--direct", action="store_true", help="never interpolate in the precomputed tables; slower"
    )
    parser.add_argument(
        "--verdict",
        action="store_true",
        help="add the verdict, the test that decides it, and each test's status, value and margin",
    )
    add_scenario_arguments(parser)


def _cores() -> int:
    # A batch system may have granted fewer than the machine has.
    granted = getattr(os, "sched_getaffinity", None)
    return len(granted(0)) if granted else os.cpu_count() or 1


def worker_count(asked: int | None, command: str = "sidm scan") -> int:
    workers = asked or _cores()
    if sys.platform != "win32" or workers <= _MOST_WORKERS_ON_WINDOWS:
        return workers
    if asked:
        note = f"using {_MOST_WORKERS_ON_WINDOWS} workers, the most that Windows allows"
        print(f"{command}: note: {note}", file=sys.stderr)
    return _MOST_WORKERS_ON_WINDOWS


def _scenario(args: argparse.Namespace, axes: list[Floats]) -> Scenario | None:
    if not args.verdict:
        for name in scenario_given(args):
            raise InputError(
                f"--{name.replace('_', '-')} changes the verdict, so it needs --verdict"
            )
        return None
    scenario = scenario_from(args, YukawaModel(potential=args.potential))
    # Freeze-out has narrower limits than scattering, and a long scan must not fail near its end.
    for first, second in (np.min, np.max), (np.max, np.min):
        corner = {"m_x_gev": first(axes[0]), "m_phi_mev": second(axes[1]), "alpha": first(axes[2])}
        scenario.replace(**corner).test("relic")
    return scenario


def _verdict_names(scenario: Scenario) -> list[str]:
    each = [
        f"{key}_{part}" for key in scenario.applicable for part in ("status", "value", "margin")
    ]
    return ["verdict", "deciding", *each]


def _verdict_cells(scenario: Scenario, models: Floats) -> Any:
    """One column of text, which holds the cells under `_verdict_names`."""
    rows = []
    for m_x_gev, m_phi_mev, alpha in models.tolist():
        verdict = scenario.replace(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha).verdict()
        cells = [verdict.status, verdict.deciding.key]
        for key in scenario.applicable:
            test = verdict.test(key)
            numbers = ("" if one is None else f"{one:.5g}" for one in (test.value, test.margin))
            cells += [test.status, *numbers]
        rows.append([",".join(cells)])
    return np.array(rows, object)


def run(args: argparse.Namespace) -> None:
    axes = [np.concatenate(axis) for axis in (args.m_x_gev, args.m_phi_mev, args.alpha)]
    workers, scenario = worker_count(args.workers), _scenario(args, axes)
    v0_kms = scenario.v0_kms if scenario else V0_KMS
    # Ctrl+C is for this process, which then stops the others.
    with ProcessPoolExecutor(
        workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    ) as pool:
        blocks = scan(
            axes[0],
            axes[1],
            axes[2],
            args.potential,
            args.kind,
            v0_kms,
            executor=pool,
            in_flight=4 * workers,
            direct=args.direct,
            more=functools.partial(_verdict_cells, scenario) if scenario else None,
        )
        sidm_model.solver.warm_up()  # once, rather than in every worker
        if args.kind.startswith("viscosity"):
            print("sidm scan: note: sigma_V has no factor 3/2", file=sys.stderr)
        names = [f"sigma_{args.kind}_over_m_{scale.key}_cm2_g" for scale in HALO_SCALES]
        bar, done = ProgressBar(axes[0].size * axes[1].size * axes[2].size, "models"), 0
        row_format = f"%.12g,%.12g,%.12g,{args.potential}" + ",%.5g" * len(names)
        if scenario:
            names, row_format = names + _verdict_names(scenario), row_format + ",%s"
        with opened(args.out) as file:
            print(",".join(["m_x_gev", "m_phi_mev", "alpha", "potential", *names]), file=file)
            for block in blocks:
                np.savetxt(file, block, row_format, encoding="utf-8")
                done += len(block)
                bar.show(done)
