"""The main plots as plain calls to `sidm_model`. Each recipe fills `curves` with (x, y)."""

from collections.abc import Callable, Iterator

from dashboard.state import V_RANGE_KMS, State
from dashboard.state.coupling import relic_coupling, thermal_relic
from dashboard.state.settings import Settings
from sidm_model import YukawaModel
from sidm_model.observations.goodness import ALLOWED_DELTA_CHI2
from sidm_model.relic import NoRelicCoupling, maps
from sidm_model.scenario import MEDIATOR_OF

Lines = Iterator[str]

_V_RANGE = "{:g}, {:g}".format(*V_RANGE_KMS)


def _model(model: YukawaModel) -> str:
    keys = ("m_x_gev", "m_phi_mev", "alpha", "potential")
    return f"YukawaModel({', '.join(f'{key}={getattr(model, key)!r}' for key in keys)})"


def _pins(s: Settings, call: str) -> Lines:
    for number, (name, model) in enumerate(s.pinned, start=1):
        yield f"pin = {_model(model)}"
        yield f"curves['pin_{number}'] = pin.{call}  # {name!r}"


def _capture(s: Settings) -> str:
    return f"bound_states={s.bound_states!r}"


def _relic(s: Settings) -> Lines:
    yield "relic = ThermalRelic("
    yield f"    m_x_gev={s.m_x_gev!r}, m_phi_mev={s.m_phi_mev!r}, mediator={s.mediator!r},"
    yield (
        f"    conventions={s.conventions!r}, sommerfeld={s.relic_sommerfeld!r}, "
        f"{_capture(s)}, t_kd_mev={s.t_kd_mev!r},"
    )
    yield ")"


def _halos(s: Settings) -> str:
    return repr({halo.key: halo.v0_kms for halo in s.halos})


def _cross_section(s: Settings) -> Lines:
    call = f"sigma_curve({_V_RANGE}, kind={s.kind!r})"
    yield f"model = {_model(s.model)}"
    yield f"curves['exact'] = model.{call}"
    yield f"curves['chosen'] = {s.v_kms!r}, model.sigma_over_m({s.v_kms!r}, {s.kind!r})"
    names = [name for name in ("born", "classical", "hulthen") if getattr(s, name)]
    if names and s.kind == "transfer":
        yield f"v = np.geomspace({_V_RANGE}, 300)"
        yield f"for name in {names!r}:  # approximations"
        yield "    sigma, valid = model.approximate_sigma_over_m(name, v)"
        yield "    curves[name] = v[valid], sigma[valid]"
        yield "    curves[f'{name}_invalid'] = v[~valid], sigma[~valid]"
    if s.show_limits:
        yield "# The limits are listed by sidm_model.observations.published_limits()."
    yield from _pins(s, call)


def _angles(s: Settings) -> Lines:
    call = f"angular_curve(v_kms, smoothed={s.smoothed!r})"
    yield f"model = {_model(s.model)}"
    yield f"v_kms = {s.v_kms!r}"
    yield f"cos_theta, dsigma, method = model.{call}"
    yield "curves['model'] = cos_theta, dsigma  # `method` says: exact, smoothed or classical"
    yield "curves['isotropic'] = [-1, 1], [model.sigma_over_m(v_kms) / (4 * np.pi)] * 2"
    yield "cosines = np.cos(np.linspace(np.pi, 0.01, 150))"
    yield "curves['rutherford'] = cosines, model.rutherford_over_m(v_kms, cosines)"
    yield from _pins(s, f"{call}[:2]")


def _passing(s: Settings) -> Lines:
    free = s.coupling == "free"
    if s.judge == "measurements":
        table = f"restore_measurements({s.measurements!r})"
        table += ".with_published()" * (s.published_points == "fitted")
        yield f"data = {table if s.measurements else 'published_measurements()'}"
        yield f"limit = least_chi2(data) + {ALLOWED_DELTA_CHI2!r}"
        coupling = repr(s.alpha) if free else "relic_map"
        yield f"curves['passing'] = under_chi2(data, limit, {s.potential!r}, {coupling})"
        return
    dwarf, *larger = s.halos
    bounds = [(dwarf.v0_kms, s.dwarf_min), *((halo.v0_kms, s.marginal_above) for halo in larger)]
    edge = f"regions.scattering_curve({s.alpha!r}, {s.potential!r}, v0_kms).edge(level)"
    yield "roof, *floors = ["
    yield f"    {edge if free else 'relic_map.edge(v0_kms, level)'}"
    yield f"    for v0_kms, level in {[*bounds, (dwarf.v0_kms, s.dwarf_max)]!r}"
    yield "]"
    yield "curves['passing'] = between(floors, roof)  # a polygon, where the halo tests all pass"


def _allowed(s: Settings) -> Lines:
    dwarf, *larger = s.halos
    levels = {dwarf: [s.dwarf_min, s.dwarf_mid, s.dwarf_max]}
    levels |= {halo: [s.marginal_above, s.excluded_above] for halo in larger}
    yield "halos = {  # v0 in km/s, and the levels of ⟨σ_T⟩/m_X in cm²/g"
    for halo, own in levels.items():
        yield f"    {halo.key!r}: ({halo.v0_kms!r}, {own!r}),"
    yield "}"
    relic = f"{s.conventions!r}, sommerfeld={s.relic_sommerfeld!r}"
    if s.coupling != "free":
        yield f"relic_map = maps.relic_map({s.coupling!r}, {relic}, {_capture(s)})"
    yield "for halo, (v0_kms, levels) in halos.items():"
    contour = "relic_map.contour(v0_kms, level)"
    if s.coupling == "free":
        yield f"    curve = regions.scattering_curve({s.alpha!r}, {s.potential!r}, v0_kms)"
        contour = "curve.contour(level)"
    yield "    for level in levels:"
    yield f"        curves[f'{{halo}} {{level:g}}'] = {contour}"
    yield from _passing(s)
    if s.coupling == "free":
        physics = f"{MEDIATOR_OF[s.potential]!r}, {relic}, {_capture(s)}"
        yield f"curves['relic'] = relic_line({s.alpha!r}, {physics})"
    if s.shade_cmb and s.potential == "mixed":
        free = f"maps.cmb_boundary({s.alpha!r}, {s.f_eff!r}, {relic})"
        tied = f"relic_map.cmb_boundary({s.f_eff!r})"
        yield f"curves['cmb'] = {free if s.coupling == 'free' else tied}"
    yield f"curves['model'] = {s.m_phi_mev!r}, {s.m_x_gev!r}"
    for number, (name, model) in enumerate(s.pinned, start=1):
        yield f"curves['pin_{number}'] = {model.m_phi_mev!r}, {model.m_x_gev!r}  # {name!r}"


def _sommerfeld(s: Settings) -> Lines:
    ell = "sp".index(s.sommerfeld_wave)
    call = f"sommerfeld_curve({_V_RANGE}, ell={ell})"
    yield f"model = {_model(s.model)}"
    yield f"v, factor = model.{call}"
    yield "curves['exact'] = v, factor"
    yield f"curves['hulthen'] = v, model.hulthen_sommerfeld(v, {ell})  # an approximation"
    yield f"curves['chosen'] = {s.v_kms!r}, model.sommerfeld({s.v_kms!r}, {ell})"
    yield from _pins(s, call)


def _mean_sommerfeld(s: Settings) -> Lines:
    yield f"model = {_model(s.model)}"
    yield f"halos = {_halos(s)}  # v0 in km/s"
    yield "for halo, v0_kms in halos.items():"
    yield "    curves[halo] = regions.sommerfeld_curve(model.alpha, model.potential, v0_kms)"
    yield "ratio = 1000 * model.m_x_gev / model.m_phi_mev"
    yield "curves['chosen'] = [ratio] * len(halos), model.mean_sommerfeld([*halos.values()])"
    for number, (name, model) in enumerate(s.pinned, start=1):
        yield f"pin = {_model(model)}  # {name!r}"
        yield "ratios = [1000 * pin.m_x_gev / pin.m_phi_mev] * len(halos)"
        yield f"curves['pin_{number}'] = ratios, pin.mean_sommerfeld([*halos.values()])"


def _pinned_abundances(s: Settings) -> Lines:
    for number, pin in enumerate(s.pins, start=1):
        own = Settings(pin.choices)
        try:
            thermal_relic(own).freeze_out(pin.alpha)
        except NoRelicCoupling:
            continue
        yield from _relic(own)
        yield f"found = relic.freeze_out({pin.alpha!r})"
        yield f"curves['pin_{number}'] = found.x, found.y  # {pin.name!r}"


def _abundance(s: Settings) -> Lines:
    yield from _pinned_abundances(s)
    yield from _relic(s)
    try:
        thermal_relic(s).freeze_out(s.alpha)
    except NoRelicCoupling:
        yield "curves['equilibrium'] = relic.equilibrium()  # freeze-out does not apply"
        return
    yield f"found = relic.freeze_out({s.alpha!r})  # also holds x_f and omega_h2"
    yield "curves['abundance'] = found.x, found.y"
    yield "curves['equilibrium'] = found.x, found.y_equilibrium"
    yield "observed = found.y[-1] * relic.target_omega_h2 / found.omega_h2"
    yield "curves['observed'] = [1, 1e4], [observed, observed]"


def _relic_coupling(s: Settings) -> Lines:
    lightest, heaviest = State.param.m_x_gev.bounds
    tabulated = s.t_kd_mev == maps.T_KD_MEV
    yield f"m_phi_mev = {s.m_phi_mev!r}"
    yield f"lightest = max({lightest!r}, 1.5 * m_phi_mev / 1000)"
    yield f"masses = np.geomspace(lightest, {heaviest!r}, {160 if tabulated else 25})"
    yield "for name, sommerfeld in [('enhanced', True), ('plain', False)]:"
    if tabulated:
        physics = f"{s.mediator!r}, {s.conventions!r}, sommerfeld, {_capture(s)}"
        yield f"    table = maps.relic_map({physics})"
        yield "    alphas = table.alpha(masses, m_phi_mev)"
    else:
        yield "    relic = ThermalRelic("
        yield f"        m_phi_mev=m_phi_mev, mediator={s.mediator!r}, sommerfeld=sommerfeld,"
        yield f"        conventions={s.conventions!r}, {_capture(s)}, t_kd_mev={s.t_kd_mev!r},"
        yield "    )"
        yield "    alphas = np.empty_like(masses)"
        yield "    for index, mass in enumerate(masses):"
        yield "        relic.m_x_gev = mass"
        yield "        alphas[index] = relic.solve().alpha or np.inf"
    yield "    curves[name] = masses[alphas <= 1], alphas[alphas <= 1]"
    yield f"curves['model'] = {s.m_x_gev!r}, {s.alpha!r}"
    for number, pin in enumerate(s.pins, start=1):
        yield f"curves['pin_{number}'] = {pin.m_x_gev!r}, {pin.alpha!r}  # {pin.name!r}"


def _density(s: Settings) -> Lines:
    yield from _relic(s)
    yield "curves['observed'] = [0.5, 2], [relic.target_omega_h2] * 2"
    if (needed := relic_coupling(s).alpha) is None:
        yield "print(relic.solve().message)  # why there is no curve"
        return
    yield "alpha = relic.solve().alpha"
    yield "alphas = relic.couplings_to_plot(alpha / 2, min(2 * alpha, 1))"
    yield "curves['density'] = alphas / alpha, [relic.omega_h2(a) for a in alphas]"
    if 0.5 <= s.alpha / needed <= 2:
        yield f"curves['model'] = [{s.alpha!r} / alpha], [relic.omega_h2({s.alpha!r})]"


# By the plot's key
RECIPES: dict[str, Callable[[Settings], Lines]] = {
    "cross_section": _cross_section,
    "angles": _angles,
    "allowed": _allowed,
    "sommerfeld": _sommerfeld,
    "mean_sommerfeld": _mean_sommerfeld,
    "abundance": _abundance,
    "relic_coupling": _relic_coupling,
    "density": _density,
}
