"""The closed formulas against their printed forms in 90 digits, and against their own limits."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

from sidm_model import approximations as ap
from sidm_model.checks import POTENTIALS, InputError

pytestmark = pytest.mark.filterwarnings("error")
SIGNS = [("attractive", 1), ("repulsive", -1)]

# Half of the points span the whole domain; half lie where the formulas change branch. One corner
# stops short of b = 1e9 = 1.6 · 25000², a resonance so sharp that rounding b shows in σ.
_RNG = np.random.default_rng(1302)
KAPPA = 10 ** np.r_[_RNG.uniform(-9, 8, 200), _RNG.uniform(-2, 2, 200), -9, -9, 8, 8]
B = 10 ** np.r_[_RNG.uniform(-12, 9, 200), _RNG.uniform(-3, 3, 200), -12, 8.9, -12, 9]


def precisely(formula):
    with mp.workdps(90):
        pairs = zip(KAPPA, B, strict=True)
        return [float(mp.re(formula(mp.mpf(kappa), mp.mpf(b)))) for kappa, b in pairs]


def test_born_transfer_keeps_its_digits():
    def printed(kappa, b):
        x = 4 * kappa**2
        return 8 * b**2 / x**2 * (mp.log(1 + x) - x / (1 + x))

    assert_allclose(ap.born_transfer(KAPPA, B), precisely(printed), rtol=1e-12)


@pytest.mark.parametrize(("potential", "sign"), SIGNS)
def test_hulthen_transfer_keeps_its_digits(potential, sign):
    def printed(kappa, b):
        p, c = kappa / mp.mpf(1.6), sign * b / mp.mpf(1.6)
        root = mp.sqrt(c - p**2)
        gammas = mp.gamma(1 + 1j * p + root) * mp.gamma(1 + 1j * p - root)
        return 4 * mp.sin(mp.arg(1j * mp.gamma(2j * p) / gammas)) ** 2 / kappa**2

    assert_allclose(ap.hulthen_transfer(KAPPA, B, potential), precisely(printed), rtol=1e-8)


@pytest.mark.parametrize("ell", [0, 1])
@pytest.mark.parametrize(("potential", "sign"), SIGNS)
def test_hulthen_sommerfeld_keeps_its_digits(potential, sign, ell):
    def printed(kappa, b):
        a, c = sign * kappa / b, sign * 6 * b / mp.pi**2
        x = 2 * mp.pi * a * c
        s = mp.pi / a * mp.sinh(x) / (mp.cosh(x) - mp.cos(2 * mp.pi * mp.sqrt(c - (a * c) ** 2)))
        return s * (((c - 1) ** 2 + 4 * (a * c) ** 2) / (1 + 4 * (a * c) ** 2)) ** ell

    ours = ap.hulthen_sommerfeld(KAPPA, B, potential, ell)
    assert_allclose(ours, precisely(printed), rtol=1e-8, atol=1e-280)


@pytest.mark.parametrize("kappa", [1e-3, 0.3, 5.0])
def test_born_differential_integrates_to_born_transfer(kappa):
    value, _ = integrate.quad(lambda c: 2 * (1 - c) * ap.born_differential(kappa, 0.1, c), -1, 1)
    assert value == pytest.approx(ap.born_transfer(kappa, 0.1), rel=1e-8)


def test_rutherford_is_born_with_a_massless_mediator():
    cosines = np.array([-1, 0, 0.9])
    assert_allclose(ap.rutherford(1e5, 3, cosines), ap.born_differential(1e5, 3, cosines), 1e-8)
    assert ap.rutherford(1, 1, 1) == np.inf


def test_classical_fits_in_each_piece():
    attractive = [4e-4 * np.log(101), 3.2, (11 - 1 / 20) ** 2]
    assert_allclose(ap.classical_attractive([0.01, 1, np.exp(10)]), attractive)
    repulsive = [0.5 * np.log(5), (np.e - 1) ** 2]
    assert_allclose(ap.classical_repulsive([0.5, np.exp(np.e) / 2]), repulsive)
    assert ap.classical_transfer(10, 200, "attractive") == pytest.approx(3.2)


def test_attractive_fit_gives_the_benchmark_normalisation():
    # The paper sets σ_T = 22.7/m_φ² at v_max, where β = π.
    assert np.pi * ap.classical_attractive(np.pi) == pytest.approx(22.7, abs=0.1)


def test_hulthen_matches_born_with_the_matching_screening():
    screening = float(mp.sqrt(2 * mp.zeta(3)))
    ours = ap.hulthen_transfer(1e-6, 1e-7, "attractive", screening)
    assert ours == pytest.approx(ap.born_transfer(1e-6, 1e-7), rel=1e-6, abs=0)


def test_hulthen_resonances_saturate_unitarity():
    b = ap.hulthen_resonances(4)
    assert_allclose(b, [1.6, 6.4, 14.4, 25.6])
    assert_allclose(ap.hulthen_transfer(1e-5, b, "attractive"), 4e10, rtol=1e-6)


def test_hulthen_antiresonances_are_zeros():
    b = ap.hulthen_antiresonances(5)
    assert_allclose(np.sqrt(b / 1.6), [1.69, 2.75, 3.78, 4.80, 5.81], atol=5e-3)
    assert np.all(ap.hulthen_transfer(1e-6, b, "attractive") < 1e-12)


@pytest.mark.parametrize("ell", [0, 1])
@pytest.mark.parametrize("potential", POTENTIALS)
def test_hulthen_sommerfeld_tends_to_coulomb(potential, ell):
    b = np.array([1e3, 2e7, 6e7])
    coulomb = ap.coulomb_sommerfeld(1e7, b, potential, ell)
    assert_allclose(ap.hulthen_sommerfeld(1e7, b, potential, ell), coulomb, rtol=1e-4)


def test_mixed_scatters_with_the_mean_and_annihilates_attractively():
    for formula in (ap.hulthen_transfer, ap.classical_transfer):
        mean = (formula(KAPPA, B, "attractive") + formula(KAPPA, B, "repulsive")) / 2
        assert_allclose(formula(KAPPA, B, "mixed"), mean)
    for formula in (ap.hulthen_sommerfeld, ap.coulomb_sommerfeld):
        assert_allclose(formula(KAPPA, B, "mixed"), formula(KAPPA, B, "attractive"))


@pytest.mark.parametrize("potential", POTENTIALS)
@pytest.mark.parametrize(
    "formula",
    [ap.classical_transfer, ap.hulthen_transfer, ap.hulthen_sommerfeld, ap.coulomb_sommerfeld],
)
def test_formulas_broadcast_and_stay_finite(formula, potential):
    values = formula(np.logspace(-9, 8, 69)[:, None], np.logspace(-12, 9, 85), potential)
    assert values.shape == (69, 85)
    assert np.all(np.isfinite(values) & (values >= 0))
    assert type(formula(1, 2, potential)) is float


def test_regimes():
    kappa, b = [0.1, 0.1, 10, 10], [0.1, 10, 0.1, 10]
    assert ap.is_valid("born", kappa, b).tolist() == [True, False, True, False]
    assert ap.is_valid("classical", kappa, b).tolist() == [False, False, False, True]
    assert ap.is_valid("hulthen", kappa, b).tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    ("name", "formula", "arguments"),
    [
        ("kappa", ap.born_transfer, (-1.0, 1)),
        ("b", ap.born_transfer, (1, np.nan)),
        ("cos_theta", ap.rutherford, (1, 1, 1.5)),
        ("beta", ap.classical_repulsive, ("1",)),
        ("potential", ap.classical_transfer, (1, 1, "sticky")),
        ("screening", ap.hulthen_transfer, (1, 1, "mixed", -1)),
        ("count", ap.hulthen_resonances, (2.5,)),
        ("ell", ap.hulthen_sommerfeld, (1, 1, "mixed", 2)),
        ("name", ap.is_valid, ("exact", 1, 1)),
    ],
)
def test_bad_input_is_named(name, formula, arguments):
    with pytest.raises(InputError, match=f"^{name} must be"):
        formula(*arguments)
