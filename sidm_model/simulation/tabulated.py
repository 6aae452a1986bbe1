"""The files that tabulate the exact cross section."""

import math

import numpy as np

from sidm_model import halo
from sidm_model.checks import KINDS, Floats, InputError
from sidm_model.simulation.angle_table import angle_table
from sidm_model.simulation.request import (
    NO_THREE_HALVES,
    Request,
    Written,
    error_words,
    worst_ratio,
)

# One reaction, which leaves both particles in the only state
AREPO_COMPANIONS = {"scatter_matrix.txt": "0 0 0 0\n", "scatter_states.txt": "0 1\n"}


def table(request: Request) -> Written:
    model, span = request.model, (request.v_min_kms, request.v_max_kms)
    v = model.sigma_curve(*span, points=request.points)[0]
    rows = np.column_stack([model.sigma_over_m(v, kind) for kind in KINDS])
    notes = [
        "Holds every cross section per mass, in cm^2/g, against the relative velocity in km/s.",
        f"The viscosity cross sections are {NO_THREE_HALVES}.",
        "Rows are even in log v, with more round narrow resonances.",
        "It is for your own code: interpolate a column in log v, and scatter isotropically.",
    ]
    lines = [",".join(["v_kms", *(f"sigma_{kind}_over_m_cm2_g" for kind in KINDS)])]
    lines += [
        f"{x:.14g}," + ",".join(f"{y:.6g}" for y in row) for x, row in zip(v, rows, strict=True)
    ]
    return request.commented("# {}", lines, notes, [])


def arepo(request: Request) -> Written:
    model, v = request.model, request.grid
    sigma = model.sigma_over_m(v, request.kind)
    fine_v, fine = model.sigma_curve(v[0], v[-1], request.kind)
    # Arepo cuts the range into as many bins as there are rows, and gives each bin one row's value.
    edges = np.linspace(math.log(v[0]), math.log(v[-1]), v.size + 1)
    known_v, first = np.unique(np.append(v, fine_v), return_index=True)
    at_edges = np.exp(np.interp(edges, np.log(known_v), np.log(np.append(sigma, fine)[first])))
    error, where = worst_ratio(np.tile(sigma, 2), np.append(at_edges[:-1], at_edges[1:]))
    notes = [
        f"Holds {request.held}: v in km/s and sigma/m in cm^2/g.",
        "Put it, named `sidm_cross_reaction_0.txt`, in the folder that Arepo starts in. Arepo "
        "stops unless two more files are there, each of one line that ends in a newline: "
        + " and ".join(f"`{name}` with `{text[:-1]}`" for name, text in AREPO_COMPANIONS.items())
        + ".",
        "Compile with `SIDM`, `SIDM_STATES=1` and `SIDM_REACTIONS=1`. With `SIDM_CONST_CROSS` or "
        "`SIDM_MAXWELLIAN`, the table is ignored.",
        f"Arepo reads it by bin, and takes zero outside {v[0]:g} to {v[-1]:g} km/s. At a bin's "
        f"edge it is off by up to {error_words(error)}, near {v[where % v.size]:.4g} km/s; "
        "more points or a narrower range lower that.",
    ]
    right = np.searchsorted(v, fine_v).clip(1, v.size - 1)
    missed = fine / np.maximum(sigma[right - 1], sigma[right])
    cautions = []
    if missed.max() > 1.25:
        cautions.append(
            f"A resonance at {fine_v[missed.argmax()]:.4g} km/s is narrower than a bin, and "
            f"{missed.max():.3g} times higher than the table shows. More points may catch it."
        )
    text = "".join(f"{x:.14e} {y:.6e}\n" for x, y in zip(v, sigma, strict=True))
    return Written(text, notes, cautions)


def angles(request: Request) -> Written:
    found = angle_table(request.model, request.grid)
    notes = [
        "Holds the full distribution of angles, for distinguishable particles.",
        "Scatter with `sigma_over_m_cm2_g`, the integral of that distribution. Then draw u evenly "
        "from 0 to 1, and interpolate `theta_rad`, in the centre-of-mass frame, linearly in u.",
    ]
    if "classical" in found.method:
        first = found.v_kms[found.method.index("classical")]
        notes.append(f"From {first:.4g} km/s up, the distribution is classical, not exact.")
    lines = ["v_kms,sigma_over_m_cm2_g,method,u,theta_rad"]
    for v, sigma, method, thetas in zip(*found[:3], found.theta, strict=True):
        start = f"{v:.10g},{sigma:.6g},{method}"
        lines += [f"{start},{u:.8g},{theta:.7g}" for u, theta in zip(found.u, thetas, strict=True)]
    return request.commented("# {}", lines, notes, [])


def sigma_eff(request: Request) -> Written:
    v_max = request.grid
    sigma = halo.effective_sigma_over_m(request.model, v_max)
    notes = [
        f"Holds {request.held}: V_max in km/s and sigma_eff/m in cm^2/g.",
        "It needs no fit, so it suits resonant models. Interpolate the logarithms of both columns.",
        "In parametricSIDM, return that from `sigmaeff`, whose `veff` is 0.64 V_max. In "
        "SASHIMI-SIDM, use it for `sigma_eff_m`, converted to that code's units.",
    ]
    lines = ["v_max_kms,sigma_eff_over_m_cm2_g"]
    lines += [f"{x:.14g},{y:.6g}" for x, y in zip(v_max, sigma, strict=True)]
    return request.commented("# {}", lines, notes, [])


def _median_v_max(log_mass: Floats) -> Floats:
    mass = np.clip(10**log_mass, *halo.MASS_RANGE_MSUN)
    return np.asarray(halo.nfw(mass, halo.median_concentration(mass)).v_max_kms)


def _log_mass_span(low_kms: float, high_kms: float) -> tuple[float, float]:
    """The whole decades of halo mass that cover these V_max, as far as halos go."""
    lightest, heaviest = np.log10(halo.MASS_RANGE_MSUN)
    decades = np.arange(lightest, heaviest + 0.5)
    v_max = _median_v_max(decades)
    first, last = np.interp([low_kms, high_kms], v_max, decades)
    if first == last:
        raise InputError(
            f"v_min_kms to v_max_kms must reach into the V_max of halos, {v_max[0]:.3g} to "
            f"{v_max[-1]:.4g} km/s, not {low_kms:g} to {high_kms:g}"
        )
    return math.floor(first), math.ceil(last)


def pyhalo(request: Request) -> Written:
    first, last = _log_mass_span(request.v_min_kms, request.v_max_kms)
    log_mass = np.linspace(first, last, 2 * request.points + 1).round(6)  # edges and middles
    sigma = halo.effective_sigma_over_m(request.model, _median_v_max(log_mass))
    edges, middles = log_mass[::2], sigma[1::2]
    error = worst_ratio(np.tile(middles, 2), np.append(sigma[:-1:2], sigma[2::2]))[0]
    notes = [
        f"Holds {request.held}, in cm^2/g, by bin of halo mass.",
        "Pass `log10_mass_ranges` and `log10_effective_cross_section_list` to pyHalo's "
        "`SIDM_parametric`, as the arguments of those names.",
        f"The bins cover 1e{first} to 1e{last} solar masses. pyHalo stops at a halo outside them, "
        "so keep `log_mlow` and `log_mhigh` inside.",
        "Each bin has the value at its middle, for a halo of today's median concentration. "
        f"At a bin's edge that is off by up to {error_words(error)}.",
    ]
    values = {
        "log10_mass_ranges": np.column_stack([edges[:-1], edges[1:]]).tolist(),
        "log10_effective_cross_section_list": np.log10(middles).round(6).tolist(),
    }
    return request.as_json(values, notes, [])
