"""Fit rotation curves with self-interacting halos: all galaxies together, or one by name.

Together they give the sigma/m that they prefer at each velocity, and with --alpha or --relic the
two masses. Each galaxy's chi^2 profile is computed once, and kept in the user's cache.
"""

import argparse
import difflib
import json
import math
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from dashboard.cli import galaxies_report
from dashboard.cli.arguments import BadFile, positive_number, whole_number
from dashboard.cli.output import ProgressBar
from dashboard.cli.relic import add_freeze_out_arguments, optional_relic
from dashboard.cli.scan import worker_count
from sidm_model import POTENTIALS, InputError, YukawaModel, galaxies, regions
from sidm_model.checks import within
from sidm_model.galaxies import Galaxy
from sidm_model.galaxies.profiles import FitOptions
from sidm_model.galaxies.sample import DRIVERS
from sidm_model.relic import MEDIATORS, POTENTIAL_OF

SUMMARY = "fit all galaxies together, or one"
_ESTIMATES = (
    "log10_m200",
    "concentration",
    "upsilon_disk",
    "upsilon_bulge",
    "distance_mpc",
    "inclination_deg",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, default = parser.add_argument, "(default: %(default)s)"
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="curves and catalogues (default: SPARC if fetched, else three synthetic galaxies)",
    )
    add("--galaxy", metavar="NAME", help="fit only this one (default model: its best sigma/m)")
    add("--all", action="store_true", help="also use quality 3 and inclinations below 30 degrees")
    add("--json", action="store_true", help="print the result as JSON")
    add("--workers", type=whole_number(1, 1024), metavar="N", help="processes (default: all cores)")

    add = parser.add_argument_group("errors and priors").add_argument
    switch: dict[str, Any] = {"action": argparse.BooleanOptionalAction, "default": True}
    add("--error-floor", type=float, default=0.05, help=f"as a share of the last speed {default}")
    add("--free-geometry", **switch, help="whether distance and inclination vary within errors")
    add("--v-max-prior", **switch, help="whether V_max is held near the last measured speed")
    add("--halo-age-gyr", "--age-gyr", type=positive_number, default=10.0, help=f"age {default}")

    group = parser.add_argument_group(
        "model", "A coupling alone has the masses fitted; with both masses, that model is tested."
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--sigma-over-m", type=float, metavar="CM2_PER_G", help="a constant; 0 is NFW")
    add("--alpha", type=positive_number, help="the coupling, such as 1/137")
    add("--relic", choices=MEDIATORS, help="use the relic coupling of this mediator")
    group.add_argument("--potential", choices=POTENTIALS, help="with --alpha (default: attractive)")
    group.add_argument("--m-x-gev", type=positive_number, metavar="GEV", help="dark matter mass")
    group.add_argument("--m-phi-mev", type=positive_number, metavar="MEV", help="mediator mass")
    add_freeze_out_arguments(parser)


def _model(args: argparse.Namespace) -> YukawaModel | float | None:
    """The one to test, if any. Flags that do not go together are refused before the long work."""
    relic, coupled = optional_relic(args), bool(args.alpha or args.relic)
    masses = {"m_x_gev": args.m_x_gev, "m_phi_mev": args.m_phi_mev}
    if args.potential and not args.alpha:
        raise InputError("--potential needs --alpha")
    if not any(masses.values()) and not (args.galaxy and coupled):
        if args.alpha:
            within("alpha", args.alpha, *regions.ALPHA_RANGE)
        constant = args.sigma_over_m
        return None if constant is None else float(within("--sigma-over-m", constant, 0, 1e6))
    if not (all(masses.values()) and coupled):
        raise InputError("a particle model needs --m-x-gev, --m-phi-mev, and --alpha or --relic")
    if relic is None:
        return YukawaModel(**masses, alpha=args.alpha, potential=args.potential or "attractive")
    relic.param.update(masses)
    return YukawaModel(**masses, alpha=relic.alpha(), potential=POTENTIAL_OF[args.relic])


def _named(offered: dict[str, Galaxy], name: str) -> Galaxy:
    by_key = {key.replace(" ", "").casefold(): galaxy for key, galaxy in offered.items()}
    key = name.replace(" ", "").casefold()
    if galaxy := offered.get(name) or by_key.get(key):
        return galaxy
    near = [by_key[one].name for one in difflib.get_close_matches(key, by_key, cutoff=0)]
    raise InputError(f"no galaxy is named {name!r}; the nearest are {', '.join(near)}")


def _one(galaxy: Galaxy, model: YukawaModel | float | None, options: FitOptions) -> dict[str, Any]:
    notes = []
    if model is None:
        profile = galaxies.chi2_profile(galaxy, *options, keep=True)
        model = profile.best_sigma_over_m
        notes.append("sigma/m is the best of four values a decade, from 0.01 to 100 cm^2/g, and 0.")
        if profile.reaches_end:
            notes.append("It fits best where the model ends, so sigma/m may be larger.")
    fit = galaxies.fit_galaxy(galaxy, model, *options)
    numbers = ("points", "sigma_over_m", "v_max_kms", "chi2", "chi2_data", "at_end")
    return {
        "galaxy": galaxy.label,
        "synthetic": galaxy.synthetic,
        **{name: getattr(fit, name) for name in numbers},
        "chi2_nfw": galaxies.fit_galaxy(galaxy, 0.0, *options).chi2,
        "r1_kpc": fit.core.r1_kpc,
        "core_radius_kpc": fit.core.core_radius_kpc,
        "estimates": {name: one._asdict() for name in _ESTIMATES if (one := getattr(fit, name))},
        "notes": [*notes, *fit.notes, galaxies.MODEL_ERROR],
    }


def _sample(chosen: dict[str, Galaxy], options: FitOptions, workers: int | None) -> galaxies.Sample:
    bar = ProgressBar(len(chosen), "galaxies")
    # Ctrl+C is for this process, which then stops the others.
    with ProcessPoolExecutor(
        min(worker_count(workers, "sidm galaxies"), len(chosen)),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    ) as pool:
        return galaxies.fit_sample(
            chosen, *options, executor=pool, progress=lambda f: bar.show(round(f * len(chosen)))
        )


def _together(
    sample: galaxies.Sample, model: YukawaModel | float | None, args: argparse.Namespace
) -> dict[str, Any]:
    result: dict[str, Any] = {
        "overall": sample.overall._asdict(),
        "bins": [one._asdict() for one in sample.bins],
    }
    notes = list(sample.notes)
    best: YukawaModel | float = sample.overall.sigma_over_m
    if model is not None:
        result["model"] = {"chi2": sample.chi2(model), "past_end": sample.past_end(model)}
    elif args.alpha or args.relic:
        sign = args.potential or "attractive"
        masses = galaxies.fit_sample_masses(sample, args.alpha, sign, optional_relic(args))
        best, notes = masses.model, [*masses.notes, *notes]
        result["masses"] = dict(zip(masses._fields[:5], masses, strict=False))
        result["masses"]["past_end"] = sample.past_end(best)
        result["masses"]["regions"] = {
            f"{p:.0%}": _extent(islands) | {"delta_chi2": masses.delta_chi2[p]}
            for p, islands in masses.regions.items()
            if islands
        }
    gains = sample.gains(best)
    result["drivers"] = list(gains)[:DRIVERS]
    if len(gains) > DRIVERS:
        result["without_drivers"] = sample.without(result["drivers"]).overall._asdict()
    result["galaxies"] = {
        one.name: {
            "v_max_kms": one.best_v_max_kms,
            "sigma_over_m": one.best_sigma_over_m,
            "reaches_end": one.reaches_end,
            "chi2_nfw": one.chi2_nfw,
            "gain_over_nfw": gains[one.name],
            "synthetic": one.synthetic,
        }
        for one in sample.profiles
    }
    return result | {"failed": sample.failed, "notes": notes}


def _extent(islands: list[Any]) -> dict[str, Any]:
    m_phi, m_x = np.concatenate(islands, axis=1)
    spans = {"m_x_gev": [m_x.min(), m_x.max()], "m_phi_mev": [m_phi.min(), m_phi.max()]}
    return spans | {"islands": len(islands)}


def _plain(value: Any) -> Any:
    """JSON has no infinity: a range without an upper end has null."""
    if isinstance(value, dict):
        return {key: _plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if value == math.inf else value


def run(args: argparse.Namespace) -> None:
    model = _model(args)
    options = FitOptions(args.error_floor, args.free_geometry, args.v_max_prior, args.halo_age_gyr)
    try:
        offered = galaxies.read_galaxies(*args.files) if args.files else galaxies.fetched_galaxies()
    except InputError as error:
        raise BadFile(str(error)) from None
    if not offered:
        print("sidm galaxies: note: `sidm galaxies fetch` gets real galaxies", file=sys.stderr)
    shipped = {} if args.files else galaxies.synthetic_galaxies()
    if args.galaxy is not None:
        result = _one(_named(offered | shipped, args.galaxy), model, options)
    else:
        offered = offered or shipped
        if not (chosen := offered if args.all else galaxies.usual_sample(offered)):
            raise InputError("each galaxy has quality 3 or is inclined below 30°; --all uses them")
        result = _together(_sample(chosen, options, args.workers), model, args)
    result = _plain(result | {"options": options._asdict()})
    if args.json:
        print(json.dumps(result, indent=2))
        return
    report = galaxies_report.together if args.galaxy is None else galaxies_report.one
    print(*report(result), sep="\n")
    for note in result["notes"]:
        print(f"Note: {note}")
