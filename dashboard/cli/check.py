"""Say whether a model is allowed: by halos, the relic density, the CMB and its mediator's limits.

The exit status is 0 whatever the verdict.
"""

import argparse
import json
import math
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

from dashboard.cli.arguments import BadFile, CommandError, add_mass_arguments, positive_number
from dashboard.cli.relic import add_freeze_out_arguments, freeze_out_given
from dashboard.cli.streams import as_printed
from sidm_model import POTENTIALS, InputError, Scenario, YukawaModel
from sidm_model.observations import read_measurements
from sidm_model.relic import MEDIATORS, POTENTIAL_OF, NoRelicCoupling
from sidm_model.scenario import DECAYS, JUDGES, NOT_TESTED, Verdict
from sidm_model.scenario.scenario import MODEL_KEYS
from sidm_model.scenario.search import search_allowed

SUMMARY = "say whether a model is allowed, and which test decides"
_NUMBERS = {
    "dwarf_min": "dwarfs need at least this sigma/m, in cm^2/g",
    "dwarf_max": "dwarfs exclude more than this",
    "marginal_above": "in larger halos, more than this is marginal",
    "excluded_above": "in larger halos, more than this is excluded",
    "v0_dwarf_kms": "the velocity scale of dwarfs",
    "v0_milky_way_kms": "that of the Milky Way",
    "v0_cluster_kms": "that of clusters",
    "f_eff": "the share of annihilation's energy that the plasma takes up",
    "lifetime_s": "the longest that a visibly decaying mediator may live",
}
_WIDTH = 100


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    """Those left out are None, and take the library's defaults."""
    group = parser.add_argument_group("verdict")
    group.add_argument(
        "--asymmetric",
        action=argparse.BooleanOptionalAction,
        help="for an attractive force; repulsive is always asymmetric, and mixed never",
    )
    group.add_argument("--decays", choices=DECAYS, help="of the mediator (default: dark)")
    group.add_argument("--halos", choices=JUDGES, help="what judges the halos (default: levels)")
    group.add_argument("--measurements", metavar="FILE", help="your own table, as for sidm fit")
    for name, meaning in _NUMBERS.items():
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=positive_number,
            metavar="X",
            help=f"{meaning} (default: {Scenario.param[name].default:g})",
        )
    add_freeze_out_arguments(parser)


def scenario_given(args: argparse.Namespace) -> dict[str, Any]:
    """The flags of `add_scenario_arguments` that were typed, as parameters of a `Scenario`."""
    names = ("asymmetric", "decays", "halos", "measurements", *_NUMBERS)
    given = {name: value for name in names if (value := getattr(args, name)) is not None}
    renamed = {"sommerfeld": "relic_sommerfeld"}
    return given | {renamed.get(key, key): value for key, value in freeze_out_given(args).items()}


def scenario_from(args: argparse.Namespace, model: YukawaModel) -> Scenario:
    given = scenario_given(args)
    if "measurements" in given:
        try:
            given["measurements"] = read_measurements(args.measurements)
        except InputError as error:
            raise BadFile(str(error)) from None
    scenario = Scenario(model=model, **given)
    for low, high in ("dwarf_min", "dwarf_max"), ("marginal_above", "excluded_above"):
        if (first := getattr(scenario, low)) > (second := getattr(scenario, high)):
            raise InputError(f"{high} must be at least {low} = {first:g}, not {second:g}")
    if args.asymmetric not in (None, scenario.is_asymmetric):
        sign = f"a {model.potential} force means: {scenario.description.lower()}"
        _note(args, f"--{'' if args.asymmetric else 'no-'}asymmetric changes nothing, as {sign}")
    if "measurements" in given and scenario.halos == "levels":
        _note(args, "your measurements count only with --halos measurements")
    return scenario


def _note(args: argparse.Namespace, words: str) -> None:
    print(f"sidm {args.command}: note: {words}", file=sys.stderr)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_mass_arguments(parser)
    coupling = group.add_mutually_exclusive_group(required=True)
    coupling.add_argument("--alpha", type=positive_number, help="dark fine-structure constant")
    coupling.add_argument(
        "--coupling",
        "--relic",
        choices=MEDIATORS,
        help="use the relic coupling of this mediator instead",
    )
    group.add_argument(
        "--potential",
        choices=POTENTIALS,
        help="attractive: a scalar (default). repulsive: a vector, with asymmetric dark matter. "
        "mixed: a vector, with symmetric dark matter",
    )
    parser.add_argument(
        "--nearest", action="store_true", help="also find the nearest allowed model"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_scenario_arguments(parser)


def _scenario(args: argparse.Namespace) -> Scenario:
    sign = POTENTIAL_OF[args.coupling] if args.coupling else args.potential or "attractive"
    if args.potential not in (None, sign):
        raise InputError(
            f"a {args.coupling}'s relic coupling makes the force {sign}, not {args.potential}"
        )
    masses = {"m_x_gev": args.m_x_gev, "m_phi_mev": args.m_phi_mev}
    model = YukawaModel(**masses, alpha=args.alpha or 1e-6, potential=sign)
    scenario = scenario_from(args, model)
    try:
        return scenario.with_relic_coupling() if args.coupling else scenario
    except NoRelicCoupling as error:
        raise CommandError(str(error)) from None


def _number(value: float | None) -> str:
    return "-" if value is None or math.isinf(value) else f"{value:.3g}"


def _table(verdict: Verdict) -> Iterator[str]:
    rows = [["test", "status", "quantity", "value", "limit", "margin"]]
    for key, test in verdict.tests.items():
        status = f"({test.would_be})" if test.would_be else test.status
        quantity = test.quantity + f", {test.unit}" * bool(test.unit)
        numbers = map(_number, (test.value, test.limit, test.margin))
        rows.append([key, status, as_printed(quantity), *numbers])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _values(model: YukawaModel) -> dict[str, Any]:
    return {key: getattr(model, key) for key in MODEL_KEYS}


def _in_words(model: YukawaModel) -> str:
    return (
        f"m_X = {model.m_x_gev:.6g} GeV, m_phi = {model.m_phi_mev:.6g} MeV, "
        f"alpha = {model.alpha:.6g}, {model.potential}"
    )


def _report(scenario: Scenario, verdict: Verdict) -> Iterator[str]:
    yield f"Verdict: {verdict.status}" + f", by {verdict.deciding.key}" * (
        verdict.status != "allowed"
    )
    yield f"Model:   {_in_words(scenario.model)}"
    yield f"         {scenario.description}, {scenario.decays} decays"
    yield from ("", *_table(verdict), "")
    yield "A margin above 1 passes. A status in brackets is that of a test that does not apply."
    yield ""
    sentences = [f"{key}: {test.message} [{test.source}]" for key, test in verdict.tests.items()]
    sentences += filter(None, [verdict.disagreement, f"Not tested: {'. '.join(NOT_TESTED)}."])
    for sentence in sentences:
        yield textwrap.fill(as_printed(sentence), _WIDTH, subsequent_indent="  ")


def run(args: argparse.Namespace) -> None:
    scenario = _scenario(args)
    verdict = scenario.verdict()
    nearest = search_allowed(scenario, relic=bool(args.coupling)) if args.nearest else None
    if not args.json:
        print(*_report(scenario, verdict), sep="\n")
        if nearest:
            found = _in_words(nearest.scenario.model) if nearest.scenario else nearest.message
            print(f"\nNearest allowed: {found}")
        return
    settings = scenario.param.values()
    del settings["name"], settings["model"]
    settings |= {"asymmetric": scenario.is_asymmetric, "measurements": args.measurements}
    described = _values(scenario.model) | {"mediator": scenario.mediator} | settings
    result = verdict.to_dict() | {"scenario": described}
    if nearest:
        model = _values(nearest.scenario.model) if nearest.scenario else None
        result["nearest"] = {
            "model": model,
            "conflict": nearest.conflict,
            "message": nearest.message,
        }
    print(json.dumps(result, indent=2, allow_nan=False))
