"""Each file is read as its code reads it, and what the code would run is set beside the model."""

import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from scipy.integrate import quad

from sidm_model import YukawaModel, halo
from sidm_model.simulation import FORMATS, export, rutherford_form
from tests.sidm_model.test_halo import born_model
from tests.sidm_model.test_simulation import RESONANT, read_csv

DEFAULT = YukawaModel(m_x_gev=150, m_phi_mev=25.6, alpha=3e-3)
BORN = born_model(10, 50)
V_MAX = np.geomspace(10, 300, 25)


def parametric_sigma_eff(v_max, sigma0, w):
    """As parametricSIDM has it, with the closed form that cancels."""
    nu = 0.64 * v_max

    def weighted(log_v):
        v = math.exp(log_v)
        x = (v / w) ** 2
        viscosity = 4 * sigma0 * ((2 + x) * math.log(1 + x) - 2 * x) / x**3
        return viscosity * (v / nu) ** 8 * math.exp(-((v / nu) ** 2) / 4) / 512

    return quad(weighted, math.log(nu / 10), math.log(15 * nu), epsrel=1e-4)[0]


def worst_factor(given, exact):
    return math.exp(abs(np.log(given / exact)).max())


def test_fitting_sigma_eff_halves_the_default_presets_error_and_both_errors_are_stated():
    exact = halo.effective_sigma_over_m(DEFAULT, V_MAX)
    for kind, factor, words in ((None, 3.1, "a factor of 3.09"), ("sigma-eff", 1.63, "is 63.1%")):
        made = export(DEFAULT, "sigma0-w", kind)
        values = json.loads(made.text)["parametricSIDM"]
        given = [parametric_sigma_eff(v_max, **values) for v_max in V_MAX]
        assert worst_factor(given, exact) == pytest.approx(factor, rel=0.01)
        assert words in made.text


@pytest.mark.parametrize("kind", ["viscosity", "sigma-eff"])
def test_each_code_gets_sigma0_and_w_under_its_own_names(kind):
    values = json.loads(export(BORN, "sigma0-w", kind).text)
    model = "YukawaBornViscosityApproxTchannel_K5_order1"
    assert values["SASHIMI-SIDM"] == pytest.approx({"sigma0_m": 10, "w": 50}, rel=1e-3)
    assert values["parametricSIDM"] == pytest.approx({"sigma0": 10, "w": 50}, rel=1e-3)
    assert values["GravothermalSIDM"] == {
        "sigma_m_with_units": pytest.approx(10, rel=1e-3),
        "w_units": pytest.approx(50, rel=1e-3),
        "model_elastic_scattering_lmfp": model,
        "model_elastic_scattering_smfp": model,
    }


def test_parametric_sidm_gets_a_constant_where_its_formula_cancels():
    model = born_model(10, 1e5)
    made = export(model, "sigma0-w")
    assert json.loads(made.text)["parametricSIDM"] == pytest.approx({"sigmaeff": 10}, rel=1e-3)
    assert "Do not give parametricSIDM this w" in made.warnings[0]


def test_gizmo_gets_every_tag_that_it_requires_and_is_told_not_to_append():
    made = export(BORN, "gizmo", None, 10, 60)
    lines = made.text.splitlines()
    assert max(map(len, lines)) < 199  # its buffer
    tags = {tag: float(value) for tag, value in (x.split() for x in lines if x[0] != "%")}
    sigma0, w = tags.pop("DM_InteractionCrossSection"), tags.pop("DM_InteractionVelocityScale")
    assert tags == {"DM_DissipationFactor": 0, "DM_KickPerCollision": 0}
    v = np.geomspace(10, 60, 200)
    error = worst_factor(sigma0 / (1 + (v / w) ** 4), BORN.sigma_over_m(v)) - 1
    assert f"is {error:.1%}" in made.text
    assert "Do not append" in made.text


def test_galacticus_is_told_what_else_must_change():
    text = export(BORN, "galacticus", "sigma-eff").text
    particle = ElementTree.fromstring(text)
    assert (particle.tag, particle.get("value")) == ("darkMatterParticle", "SIDMVelocityDependent")
    given = [float(particle.find(tag).get("value")) for tag in ("sigma0", "velocityCharacteristic")]
    assert given == pytest.approx([10, 50], rel=1e-3)
    for name in ("darkMatterProfileDMO", "nodeOperator", "darkMatterParametricSIDM.xml"):
        assert name in text


def test_swifts_born_form_gives_back_the_fit_from_the_stand_ins():
    model = YukawaModel(m_x_gev=15, m_phi_mev=17, alpha=1 / 137, potential="repulsive")
    made = export(model, "swift")
    keys = yaml.safe_load(made.text)["SIDM"]
    m_x, m_phi, alpha = (keys.pop(name) for name in ("mx_GeV", "mphi_MeV", "alphax"))
    assert keys == {
        "use_constant_cross_section": 0,
        "use_momentum_transfer_cross_section": 0,
        "use_velocity_dependent_cross_section": 1,
        "with_isotropic_scattering": 0,
        "with_anisotropic_scattering": 1,
    }
    sigma0, w = 27.4868 * (alpha / 0.01) ** 2 * m_x * (10 / m_phi) ** 4, 300 * m_phi / m_x
    v = np.geomspace(3, 3000, 300)
    given = sigma0 * rutherford_form(v / w, "viscosity")
    stated = float(re.search(r"km/s is ([\d.]+)%", made.text)[1]) / 100
    error = worst_factor(given, model.sigma_over_m(v, "viscosity")) - 1
    assert error == pytest.approx(stated, rel=0.01)


def test_the_sigma_eff_table_is_right_between_its_rows():
    for model, v_max, expected in (
        (BORN, [20, 80, 320], [4.956832, 0.3978257, 0.006114589]),
        (RESONANT, V_MAX / 7, halo.effective_sigma_over_m(RESONANT, V_MAX / 7)),
    ):
        table = read_csv(export(model, "sigma-eff").text)
        assert table.dtype.names == ("v_max_kms", "sigma_eff_over_m_cm2_g")
        logs = [np.log(table[name]) for name in table.dtype.names]
        np.testing.assert_allclose(np.exp(np.interp(np.log(v_max), *logs)), expected, rtol=3e-3)


def test_pyhalo_finds_a_bin_for_every_halo_and_is_as_close_as_stated():
    made = export(DEFAULT, "pyhalo")
    values = json.loads(made.text)
    bins = list(zip(*map(values.get, list(values)[:2]), strict=True))
    assert list(values)[:2] == ["log10_mass_ranges", "log10_effective_cross_section_list"]
    log_mass = np.linspace(5, 11.999, 500)
    given = [next(10**log for (low, high), log in bins if low <= x < high) for x in log_mass]
    v_max = halo.nfw(10**log_mass, halo.median_concentration(10**log_mass)).v_max_kms
    stated = float(re.search(r"off by up to ([\d.]+)%", made.text)[1]) / 100
    error = worst_factor(given, halo.effective_sigma_over_m(DEFAULT, v_max)) - 1
    assert 0.8 * stated < error < 1.01 * stated


@pytest.mark.parametrize("name", FORMATS)
def test_files_and_notes_are_plain_ascii(name):
    made = export(DEFAULT, name, points=3 if FORMATS[name].points else None)
    assert "".join([made.text, *made.notes, *made.warnings]).isascii()
