"""The results of `sidm galaxies fit` as lines of text, from what `--json` prints."""

import textwrap
from collections.abc import Iterator
from typing import Any


def one(result: dict[str, Any]) -> Iterator[str]:
    yield "{galaxy}: {points} points, sigma/m = {sigma_over_m:.3g} cm^2/g".format(**result)
    yield (
        "chi^2 = {chi2:.1f} with the priors and {chi2_data:.1f} without; "
        "NFW has {chi2_nfw:.1f} with them"
    ).format(**result)
    for name, estimate in result["estimates"].items():
        error = f"+- {estimate['error']:.2g}" if estimate["error"] else "(fixed)"
        yield f"  {name:<16} {estimate['value']:.4g} {error}"
    for name in ("v_max_kms", "r1_kpc", "core_radius_kpc"):
        yield f"  {name:<16} {result[name]:.3g}"


def _preferred(group: dict[str, Any]) -> str:
    high = "the model's end" if group["high"] is None else f"{group['high']:.2g}"
    return f"{group['sigma_over_m']:.2g} ({group['low']:.2g} to {high})"


def _tested(model: dict[str, Any]) -> str:
    return f"chi^2 = {model['chi2']:.1f}, with {len(model['past_end'])} past the model's end"


def together(result: dict[str, Any]) -> Iterator[str]:
    overall, each = result["overall"], result["galaxies"]
    yield "V_max (km/s)  Galaxies  Past the end  sigma/m in cm^2/g (68%, bootstrap)"
    for group in (*result["bins"], overall):
        span = "all" if group is overall else "{:.0f} to {:.0f}".format(*group["v_max_range_kms"])
        yield f"{span:<12}  {group['galaxies']:>8}  {len(group['at_end']):>12}  {_preferred(group)}"
    yield "\nchi^2 = {chi2:.1f} at the best constant, and {chi2_nfw:.1f} for NFW".format(**overall)
    if "model" in result:
        yield f"This model: {_tested(result['model'])}"
    if masses := result.get("masses"):
        yield "Best masses: m_X = {m_x_gev:.6g} GeV, m_phi = {m_phi_mev:.6g} MeV".format(**masses)
        yield f"  at alpha = {masses['alpha']:.6g}, {masses['potential']}: {_tested(masses)}"
        for name, region in masses["regions"].items():
            yield "  {} spans m_X {:.3g} to {:.3g} GeV, m_phi {:.3g} to {:.3g} MeV".format(
                name, *region["m_x_gev"], *region["m_phi_mev"]
            )
    elif "model" not in result:
        yield "Give --alpha or --relic for the masses that they prefer."
    best = "masses" if masses else "constant"
    yield f"\nDriving the result (chi^2 at the best {best}, minus NFW's):"
    for name in result["drivers"]:
        gain, v_max = each[name]["gain_over_nfw"], each[name]["v_max_kms"]
        yield f"  {name:<26}{-gain:>+8.1f}  at {v_max:.0f} km/s"
    if "without_drivers" in result:
        yield f"Without these, the best constant is {_preferred(result['without_drivers'])}"
    if apart := [name for name, galaxy in each.items() if galaxy["reaches_end"]]:
        yield f"\nBest where the model ends, so without an upper limit ({len(apart)}):"
        yield textwrap.indent(textwrap.fill(", ".join(apart), 90, break_on_hyphens=False), "  ")
    yield ""
