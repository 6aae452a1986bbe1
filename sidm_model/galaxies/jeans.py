"""Kernels of the isothermal Jeans model (Kaplinghat, Tulin and Yu, arXiv:1508.03339).

Lengths are in r_s, and squared velocities in 4πGρ_s r_s². With t = ln(r/r₁), ψ = Φ_dm/ν² and
v = V_dm²/ν², the core obeys ψ' = v and v' = A exp(2t − ψ − Φ_bar/ν²) − v, where A = 4πGρ₀r₁²/ν².
Matching NFW's mass and density at r₁ leaves a curve in z = (ln r₁, ln A, ln V²(r₁)/ν²). We walk
along it from NFW until the depth, −ln[ρ(r₁)ν], gives one scattering in the halo's age. The branch
ends where the depth first stops rising. Roots on later turns of the curve are never taken.

`baryons` is (table, first, step): rows of Φ_bar and V_bar², at ln r = first + step·column.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel

Baryons = tuple[Floats, float, float]
Pair = tuple[float, float]
Triple = tuple[float, float, float]

STEPS = 48
_STEP = 0.2  # in t; the integration starts at 7e-5 r₁
_LEAST_LOG_RADIUS = -70.0  # a smaller core is no core
_TOLERANCE = 1e-8


@kernel
def _hermite(left: float, right: float, left_slope: float, right_slope: float, f: float) -> Pair:
    """The cubic with these values and slopes at f = 0 and 1, and its slope."""
    square = 3 * (right - left) - 2 * left_slope - right_slope
    cube = 2 * (left - right) + left_slope + right_slope
    value = left + f * (left_slope + f * (square + f * cube))
    return value, left_slope + f * (2 * square + 3 * f * cube)


@kernel
def _baryons_at(baryons: Baryons, log_r: float) -> Pair:
    """Φ_bar and V_bar². V_bar² is linear in r before the table, and Keplerian after it."""
    table, first, step = baryons
    place, last = (log_r - first) / step, table.shape[1] - 1
    if not place > 0:
        share = math.exp(log_r - first)
        return table[0, 0] * share, table[0, 0] * share
    if place >= last:
        share = math.exp((last - place) * step)
        return table[0, last] + table[1, last] * (1 - share), table[1, last] * share
    i = int(place)
    potential, slope = _hermite(
        table[0, i], table[0, i + 1], step * table[1, i], step * table[1, i + 1], place - i
    )
    return potential, slope / step


@kernel
def _nfw(r: float) -> Pair:
    """V², and d ln M/d ln r."""
    mass = math.log1p(r) - r / (1 + r) if r > 1e-4 else r * r * (0.5 - r * (2 / 3 - 0.75 * r))
    return mass / r, (r / (1 + r)) ** 2 / mass


@kernel
def _integrate(z: Floats, coldness: float, baryons: Baryons, nodes: Floats, work: Floats) -> Pair:
    """Runge–Kutta out to r₁, at `coldness` = 1/ν². `nodes` gets ψ, v and v' + v.

    work[0] ends as ψ and v, then their derivatives by ln r₁, ln A and ln(1/ν²), pair by pair.
    """
    state, trial, total = work[0], work[1], work[2]
    t = -STEPS * _STEP
    potential, speed2 = _baryons_at(baryons, z[0] + t)
    start = math.exp(z[1] + 2 * t - coldness * potential) / 3
    for k, factor in enumerate((1.0, -coldness * speed2, 1.0, -coldness * potential)):
        state[2 * k], state[2 * k + 1] = factor * start / 2, factor * start
    for k in range(8):
        trial[k] = total[k] = state[k]
    for i in range(STEPS + 1):
        for stage in range(4):
            if stage % 2:
                t += _STEP / 2
                potential, speed2 = _baryons_at(baryons, z[0] + t)
            source = math.exp(z[1] + 2 * t - trial[0] - coldness * potential)
            if stage == 0:
                nodes[0, i], nodes[1, i], nodes[2, i] = state[0], state[1], source
                if i == STEPS:
                    return potential, speed2
            weight = _STEP / 3 if 0 < stage < 3 else _STEP / 6
            ahead = _STEP if stage == 2 else _STEP / 2
            drives = (
                1.0,
                -coldness * speed2 - trial[2],
                1 - trial[4],
                -coldness * potential - trial[6],
            )
            for k in range(4):
                v = trial[2 * k + 1]
                change = source * drives[k] - v
                total[2 * k] += weight * v
                total[2 * k + 1] += weight * change
                trial[2 * k] = state[2 * k] + ahead * v
                trial[2 * k + 1] = state[2 * k + 1] + ahead * change
        for k in range(8):
            state[k] = trial[k] = total[k]
    return potential, speed2


@kernel
def _survey(
    z: Floats, baryons: Baryons, nodes: Floats, work: Floats
) -> tuple[Triple, Triple, float, float]:
    """The shortest step from z to the curve, its unit tangent, and the depth with its slope."""
    r = math.exp(z[0])
    speed2, mass_slope = _nfw(r)
    coldness, drift = math.exp(z[2]) / speed2, 1 - mass_slope  # d ln(1/ν²)/d ln r₁
    potential, baryon_speed2 = _integrate(z, coldness, baryons, nodes, work)
    _, v, psi_r, v_r, psi_a, v_a, psi_c, v_c = work[0]
    outer = 2 * r / (1 + r)
    # The mismatches in mass and density, and their gradients
    f = math.log(v) - z[2]
    f0, f1, f2 = (v_r + drift * v_c) / v, v_a / v, v_c / v - 1
    g = math.log(nodes[2, STEPS] * (1 + r) ** 2 / (r * coldness))
    g2 = -psi_c - coldness * potential - 1
    g0, g1 = outer - 1 - psi_r - coldness * baryon_speed2 + drift * g2, 1 - psi_a
    t0, t1, t2 = f1 * g2 - f2 * g1, f2 * g0 - f0 * g2, f0 * g1 - f1 * g0
    area2 = t0 * t0 + t1 * t1 + t2 * t2
    cross = f0 * g0 + f1 * g1 + f2 * g2
    a = (g * cross - f * (g0 * g0 + g1 * g1 + g2 * g2)) / area2
    b = (f * cross - g * (f0 * f0 + f1 * f1 + f2 * f2)) / area2
    back = a * f0 + b * g0, a * f1 + b * g1, a * f2 + b * g2
    sense = -1 / math.sqrt(area2)  # away from NFW
    tangent = sense * t0, sense * t1, sense * t2
    rise = 1 + outer + drift / 2
    depth = math.log(r * (1 + r) ** 2 * math.sqrt(coldness)) + rise * back[0] + back[2] / 2
    return back, tangent, depth, rise * tangent[0] + tangent[2] / 2


@kernel
def _walk(z: Floats, goal: float, to_end: bool, baryons: Baryons, nodes: Floats) -> Pair:
    """Move z to the depth `goal` or to the branch's end. Gives the depth and its slope, or NaN.

    z[3] is the depth's second derivative along the curve once the end has been seen, and else 0.
    """
    work = np.empty((3, 8))
    step = last_slope = 0.0
    strays = 0
    for _ in range(300):
        back, tangent, depth, slope = _survey(z, baryons, nodes, work)
        off = max(abs(back[0]), abs(back[1]), abs(back[2]))
        if not off < math.inf or strays > 15:
            break
        if off > (0.05 if slope > 0.2 and z[3] == 0 else 1e-3):
            strays += 1
            for k in range(3):
                z[k] += back[k] * min(1.0, 0.5 / off)
            continue
        strays = 0
        if (slope <= 0 or z[3] < 0) and abs(step) > 1e-4 and (slope - last_slope) / step < 0:
            z[3] = (slope - last_slope) / step
        # Short steps where the depth levels off, so as not to pass a shallow turn unseen
        longest = min(0.15 + 2 * abs(slope), 0.5 / max(0.5, abs(tangent[1])))
        if depth > goal and not to_end:
            step = (goal - depth) / slope if slope > 0 else -longest
        else:
            step = -slope / z[3] if z[3] < 0 else math.copysign(longest, slope)
            if slope > 0 and not to_end:
                step = min(step, (goal - depth) / slope)
        if max(off, abs(step)) < _TOLERANCE:
            return depth, slope
        step, last_slope = max(-longest, min(step, longest)), slope
        for k in range(3):
            z[k] += back[k] + step * tangent[k]
    return math.nan, math.nan


@kernel
def solve(z: Floats, goal: float, to_end: bool, baryons: Baryons, nodes: Floats) -> Pair:
    """Fill z and `nodes` with the core at the depth `goal`, or with the last one of the branch.

    Gives how far `goal` lies past the depth reached (NaN if there is no branch), and the depth's
    slope there. NFW has z[0] = −∞.
    """
    log_r = 2 * goal - 1.2  # of a small core without baryons
    if log_r < _LEAST_LOG_RADIUS:
        z[0] = -math.inf
        return 0.0, 1.0
    # Gas that pulls outwards at the centre allows no small core: the branch then starts later.
    for start in (min(log_r, -6.0), -4.0, -2.5, -1.0):
        pull = _baryons_at(baryons, start)[0] / _nfw(math.exp(start))[0]
        z[0], z[2], z[3] = start, -math.log(0.6 + 0.7 * max(pull, -0.6)), 0.0
        z[1] = z[2] + 1.9
        depth, slope = _walk(z, goal, to_end, baryons, nodes)
        if not math.isnan(depth):
            break
    return goal - depth, slope


@kernel
def profile_at(radii: Floats, z: Floats, baryons: Baryons, nodes: Floats, out: Floats) -> None:
    """Fill the rows of `out` with the dark matter's V² and ρ/ρ_s, at radii above 0."""
    r1 = math.exp(z[0])
    dispersion2 = _nfw(r1)[0] * math.exp(-z[2])
    for j, r in enumerate(radii):
        if not r < r1:
            out[0, j], out[1, j] = _nfw(r)[0], 1 / (r * (1 + r) ** 2)
            continue
        log_r = math.log(r)
        place = (log_r - z[0]) / _STEP + STEPS
        i = max(0, min(int(place), STEPS - 1))
        f, v0, v1 = max(place - i, 0.0), nodes[1, i], nodes[1, i + 1]
        slope0, slope1 = _STEP * (nodes[2, i] / v0 - 1), _STEP * (nodes[2, i + 1] / v1 - 1)
        log_v = _hermite(0.0, math.log(v1 / v0), slope0, slope1, f)[0]
        psi = _hermite(nodes[0, i], nodes[0, i + 1], _STEP * v0, _STEP * v1, f)[0]
        out[0, j] = dispersion2 * v0 * math.exp(log_v + 2 * _STEP * min(place, 0.0))
        potential = psi + _baryons_at(baryons, log_r)[0] / dispersion2
        out[1, j] = dispersion2 * math.exp(z[1] - 2 * z[0] - potential)


@kernel
def neighbouring_curves(
    radii: Floats, cases: Floats, to_end: bool, parts: Floats, first: float, step: float
) -> Floats:
    """V_dm² at `radii` for each row of `cases`, followed by the two results of `solve`.

    A row holds r_s in the radii's unit, the depth, and a weight for each table of `parts`. The
    first is solved from NFW on, and the others, which lie close to it, from its solution.
    """
    count = len(radii)
    result = np.empty((len(cases), count + 2))
    table, nodes = np.empty((2, parts.shape[2])), np.empty((3, STEPS + 1))
    z, scaled, out = np.zeros(4), np.empty(count), np.empty((2, count))
    for n in range(len(cases)):
        r_s, goal = cases[n, 0], cases[n, 1]
        for row in range(2):
            for i in range(parts.shape[2]):
                table[row, i] = 0.0
                for part in range(len(parts)):
                    table[row, i] += cases[n, 2 + part] * parts[part, row, i]
        baryons = table, first - math.log(r_s), step
        if n and math.isfinite(z[0]) and not math.isnan(result[0, count]):
            depth, slope = _walk(z, goal, to_end, baryons, nodes)
            past = goal - depth
        else:
            past, slope = solve(z, goal, to_end, baryons, nodes)
        for j in range(count):
            scaled[j] = radii[j] / r_s
        profile_at(scaled, z, baryons, nodes, out)
        for j in range(count):
            result[n, j] = out[0, j]
        result[n, count], result[n, count + 1] = past, slope
    return result
