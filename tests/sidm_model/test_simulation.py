import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from sidm_model import KINDS, InputError, YukawaModel
from sidm_model.simulation import FORMATS, angle_table, export, fit_form, rutherford_form
from tests.sidm_model.test_halo import born_model

RESONANT = YukawaModel(m_x_gev=100, m_phi_mev=17.06, alpha=3e-3)


def read_csv(text):
    lines = "".join(line for line in text.splitlines(keepends=True) if not line.startswith("#"))
    return np.genfromtxt(io.StringIO(lines), delimiter=",", names=True, dtype=None)


def test_the_table_has_every_cross_section_and_the_peak():
    table = read_csv(export(RESONANT, "table").text)
    for kind in KINDS:
        exact = RESONANT.sigma_over_m(table["v_kms"], kind)
        np.testing.assert_allclose(table[f"sigma_{kind}_over_m_cm2_g"], exact, rtol=1e-5)
    assert table["sigma_transfer_over_m_cm2_g"].max() == pytest.approx(29.25, rel=1e-3)


@pytest.mark.filterwarnings("error")  # it runs past 0.1c, and says so in a note
def test_the_arepo_table_is_what_arepo_reads():
    made = export(RESONANT, "arepo", kind="viscosity")
    assert made.file_name == "sidm_cross_reaction_0.txt"
    *lines, last = made.text.split("\n")
    assert last == ""
    v, sigma = np.array([[float(cell) for cell in line.split()] for line in lines]).T
    assert (v[0], v[-1]) == (0.01, 1e5)
    np.testing.assert_allclose(np.diff(np.log(v)), np.log(1e7) / (v.size - 1), rtol=1e-9)
    # Arepo's own look-up, at velocities between the rows
    asked = np.geomspace(0.0101, 2e4, 1777)
    bins = (np.log(asked / v[0]) / (np.log(v[-1] / v[0]) / v.size)).astype(int)
    error = abs(sigma[bins] / RESONANT.sigma_over_m(asked, "viscosity") - 1).max()
    stated = float(re.search(r"off by up to ([\d.]+)%", " ".join(made.notes))[1]) / 100
    assert 0.6 * stated < error < 1.1 * stated < 0.01
    assert made.companions == {"scatter_matrix.txt": "0 0 0 0\n", "scatter_states.txt": "0 1\n"}
    assert "viscosity cross section" in made.notes[0]
    assert "no factor 3/2" in made.notes[0]
    assert "above 0.1c" in made.notes[-1]
    assert made.warnings == ()
    assert "narrower than a bin" in export(RESONANT, "arepo", points=30).warnings[0]


@pytest.mark.parametrize(
    "model", [RESONANT, YukawaModel(m_x_gev=2000, m_phi_mev=0.5, alpha=0.02, potential="mixed")]
)
def test_sampling_the_angles_recovers_the_cross_sections(model):
    table = read_csv(export(model, "angles", points=9).text)
    random = np.random.default_rng(0)
    # Wide angles can be one in a billion, so u is drawn evenly in its logarithm, and reweighted.
    u = np.exp(-45 * (np.arange(200_000) + random.random(200_000)) / 200_000)
    for v in np.unique(table["v_kms"]):
        rows = table[table["v_kms"] == v]
        theta = np.interp(u, rows["u"], rows["theta_rad"])
        weights = rows["sigma_over_m_cm2_g"][0] * u / u.sum()
        for kind, factor in (
            ("transfer", 2 * np.sin(theta / 2) ** 2),
            ("viscosity", np.sin(theta) ** 2),
        ):
            assert weights @ factor == pytest.approx(model.sigma_over_m(v, kind), rel=0.02, abs=0)


@pytest.mark.parametrize("kind", ["transfer", "viscosity"])
def test_a_born_model_gives_back_its_own_parameters(kind):
    fit = fit_form(born_model(10, 50), "rutherford", 3, 3000, kind)
    assert fit[:2] == pytest.approx((10, 50), rel=1e-3)
    assert fit.worst_error < 1e-3
    assert fit.warning == ""


def test_each_file_holds_its_fit_and_the_true_worst_error():
    model = YukawaModel(m_x_gev=15, m_phi_mev=17, alpha=1 / 137, potential="repulsive")
    v = np.geomspace(10, 1000, 500)
    made = {
        name: export(model, name, "transfer", 10, 1000)
        for name in ("gizmo", "galacticus", "sigma0-w")
    }

    plain = json.loads(made["sigma0-w"].text)
    form = plain["sigma0_over_m_cm2_g"] * rutherford_form(v / plain["w_kms"])
    assert abs(form / model.sigma_over_m(v) - 1).max() == pytest.approx(
        plain["worst_error"], rel=0.01
    )
    particle = ElementTree.fromstring(made["galacticus"].text)
    assert float(particle.find("velocityCharacteristic").get("value")) == pytest.approx(
        plain["w_kms"], rel=1e-5
    )

    gizmo = dict(line.split() for line in made["gizmo"].text.splitlines() if line[0] != "%")
    form = float(gizmo["DM_InteractionCrossSection"]) / (
        1 + (v / float(gizmo["DM_InteractionVelocityScale"])) ** 4
    )
    assert f"{abs(form / model.sigma_over_m(v) - 1).max():.1%}" in made["gizmo"].text


@pytest.mark.parametrize("name", ["gizmo", "galacticus", "sigma0-w", "swift"])
def test_a_resonant_model_gets_a_warning(name):
    made = export(RESONANT, name)
    assert made.warnings[0].startswith("This resonant model cannot be put in this form")
    assert made.warnings[0] in made.text


@pytest.mark.parametrize(
    "model", [born_model(10, 50), YukawaModel(m_x_gev=10.48, m_phi_mev=29.11, alpha=3e-3)]
)
def test_a_smooth_model_is_not_called_resonant_and_a_narrower_range_helps(model):
    (warning,) = export(model, "gizmo").warnings
    assert warning.startswith("This form does not suit")
    assert export(model, "gizmo", None, 10, 60).warnings == ()


@pytest.mark.parametrize("name", FORMATS)
def test_a_caveat_is_the_first_warning_and_is_in_every_file_with_room(name):
    made = export(RESONANT, name, points=5 if FORMATS[name].points else None, caveat="Mind\n--it")
    assert made.warnings[0] == "Mind -it"
    assert ("Mind -it" in made.text) == (name != "arepo")


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("corner", [(0.01, 1e4, 1e-6), (1e4, 0.1, 1.0), (1e4, 0.1, 1e-6)])
def test_the_corners_of_the_sliders_export(name, corner):
    model = YukawaModel(**dict(zip(("m_x_gev", "m_phi_mev", "alpha"), corner, strict=True)))
    made = export(model, name, points=12 if FORMATS[name].points else None)
    assert not {"nan", "inf"} & set(made.text.lower().replace(",", " ").split())
    assert "cross section" in " ".join(made.notes) or name == "angles"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gadget",), "format must be one of table, arepo"),
        ((["table"],), "format must be one of table, arepo"),
        (("gizmo", "total"), "kind must be one of transfer, viscosity"),
        (("angles", "total"), "takes no kind"),
        (("swift", None, 1e-300, 1), "v_min_kms must be .*1e-30"),
        (("arepo", "sigma-eff"), "kind must be one of"),
        (("pyhalo", None, 0.01, 0.1), "must reach into the V_max of halos"),
        (("arepo", None, 10, 1), "v_max_kms must be above"),
        (("angles", None, None, None, 5000), "points must be a whole number from 2 to 1000"),
    ],
)
def test_errors(arguments, message):
    with pytest.raises(InputError, match=message):
        export(RESONANT, *arguments)


def test_an_angle_table_needs_a_velocity():
    with pytest.raises(InputError, match="v_kms must hold at least one"):
        angle_table(RESONANT, [])
