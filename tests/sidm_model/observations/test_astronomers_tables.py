import io
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from astropy import units as u
from astropy.table import Table

from sidm_model import InputError
from sidm_model.observations import parse_measurements, read_measurements
from sidm_model.observations.measurements import RANGES
from sidm_model.observations.reading.tables import read_table

CASES = Path(__file__).with_name("tables")
FULL = ",".join(RANGES)
# One halo, with errors of 0.05 and 0.1 dex
HALO = [50, 200, 0.05, 0.1]
DV, DRATE = 50 * 0.05 * math.log(10), 200 * 0.1 * math.log(10)
LOW, HIGH = 200 / 10**0.1, 200 * 10**0.1


def numbers(data):
    return np.array([getattr(data, name) for name in RANGES]).T


@pytest.mark.parametrize("path", sorted(CASES.glob("*-*")), ids=lambda path: path.name)
def test_every_form_gives_the_clean_table(path):
    data = read_measurements(path)
    clean = np.loadtxt(CASES / "clean.csv", delimiter=",", skiprows=1)
    limits = [[3000, 4000, 0.05, 0.1]] * path.name.startswith("limit")
    np.testing.assert_allclose(numbers(data), [*clean, *limits], rtol=1e-12)
    assert data.limit.tolist() == [0] * 6 + [1] * len(limits)


@pytest.mark.parametrize(
    "form", ["ecsv", "mrt", "ipac", "latex", "aastex", "fixed_width", "fixed_width_two_line", "rst"]
)
def test_what_astropy_writes(form):
    has_units = form in ("ecsv", "mrt", "ipac", "latex", "aastex")
    table = Table()
    table["v"] = [5e4, 6e4] * u.m / u.s if has_units else [50.0, 60.0]
    table["sigma_m"] = [0.4, 0.5] * u.m**2 / u.kg if has_units else [4.0, 5.0]
    table["e_v"] = [DV, DV] * u.km / u.s
    table["sigma_err_dex"] = [0.1, 0.1]
    table.write(text := io.StringIO(), format=f"ascii.{form}")
    np.testing.assert_allclose(numbers(parse_measurements(text.getvalue().encode()))[0], HALO, 1e-6)


SAME = {
    "short names": "v,sigmav,v_err_dex,sigmav_err_dex\n50,200,0.05,0.1",
    "linear": f"v,sigma_v,v_err,sigma_v_err\n50,200,{DV},{DRATE}",
    "linear by name": f"vel,sigma/m,dv,sigma_m_err_linear\n50,4,{DV},{DRATE / 50}",
    "linear by unit": f"v [km/s],σ/m [cm²/g],e_v [km/s],e_σ/m [cm²/g]\n50,4,{DV},{DRATE / 50}",
    "units in names": "mean_v_m_per_s,sigma_over_m_m2_per_kg,v_error_dex,sigma_error_dex\n"
    "5e4,0.4,0.05,0.1",
    "barns": "v,sigma_m (barn/GeV),v_error_dex,sigma_error_dex\n50,7.130647687,0.05,0.1",
    "row of units": f"{FULL}\nm/s,cm3/g/s,dex,dex\n5e4,2e7,0.05,0.1",
    "comment of units": "# v sigma_m e_v e_sigma_m\n# m/s m2/kg dex dex\n5e4 0.4 0.05 0.1",
    "logarithms": "log_v,log_sigmav,e_log_v,e_log_sigmav\n1.698970004,2.301029996,.05,.1",
    "per cent": f"v,rate,v_err_percent,rate_err (%)\n50,200,{2 * DV},{DRATE / 2}",
    "low and high": f"v,v_lo,v_hi,rate,rate_min,rate_max\n50,{50 / 10**0.05},{50 * 10**0.05},"
    f"200,{LOW},{HIGH}",
    "below and above": "v,v_error_dex,rate,rate_err_lo,rate_err_hi\n"
    f"50,0.05,200,{200 - LOW},{HIGH - 200}",
    "in the cell": f"v sigmav\n50 ± {DV} 200+{HIGH - 200}-{200 - LOW}",
    "label": f"# Columns: {FULL}\n50,200,0.05,0.1",
    "label and commas": f"# Fields: {FULL.replace(',', ', ')}\n50 200 0.05 0.1",
    "other label": f"# Table 2: {FULL.replace(',', ' ')}\n50 200 0.05 0.1",
    "long label": f"# Columns, in this order: {FULL.replace(',', ' ')}\n50 200 0.05 0.1 0.3",
    "label with an arrow": f"# columns -> {FULL.replace(',', ' ')}\n50 200 0.05 0.1 0.3",
    "label in a cell": f"# Columns:,{FULL}\n50,200,0.05,0.1",
    "bare label": f"Data: {FULL.replace(',', ' ')}\n50 200 0.05 0.1 0.3",
    "name with a colon": f"Galaxy:\t{FULL}\n7,50,200,0.05,0.1".replace(",", "\t"),
    "label in brackets": f"#! [Columns] {FULL.replace(',', ' ')}\n50 200 0.05 0.1 0.3",
    "label after a title": f"# Ours, v2; columns: {FULL.replace(',', ' ')}\n50 200 0.05 0.1 0.3",
    "sextractor": "# 1 v Mean velocity [m/s]\n# 2 sigmav\n# 3 v_error_dex\n# 4 sigmav_error_dex\n"
    "5e4 200 0.05 0.1",
    "markdown": f"|{FULL.replace(',', '|')}|\n|---|---|---|---|\n|50|200|0.05|0.1|",
    "vizier": "#RESOURCE=yCat_1\n#Column\tv\t(F5.1)\tVelocity\n\nName\tv\te_v\tsigv\te_sigv\n"
    f" \tkm/s\tkm/s\t[cm2/g.km/s]\t[-]\n----\t---\t---\t---\t---\nA 1\t50\t{DV}\t2.301029996\t0.1",
    "paper": r"""\begin{deluxetable}{lcc} \tablecaption{Halos} % ours
    \tablehead{\colhead{Name} & \colhead{$\langle v\rangle$} & \colhead{$\langle\sigma v\rangle/m$}
    \\ & (km s$^{-1}$) & (cm$^2$ g$^{-1}$ km s$^{-1}$)}
    \startdata """
    + rf"IC 2574\tablenotemark{{a}} & $50\pm{DV}$ & $200^{{+{HIGH - 200}}}_{{-{200 - LOW}}}$ \\"
    + "\n\\enddata \\end{deluxetable}",
    "other columns": f"{FULL},v,V_max,Mass,l_Mass,notes\n50,200,0.05,0.1,7,80,3,<,see Oh",
}


@pytest.mark.parametrize("name", SAME)
def test_names_units_and_errors(name):
    data = parse_measurements(SAME[name].encode())
    np.testing.assert_allclose(numbers(data), [HALO], rtol=1e-8)
    assert not data.limit.any()


@pytest.mark.parametrize(
    ("column", "rate", "flag", "side"),
    [
        ("notes", "> 200", "", -1),
        ("notes", "≲200", "", 1),
        ("notes", "$<2\\times10^{2}$", "", 1),
        ("limit", "200", "upper", 1),
        ("limit_type", "200", "lower limit", -1),
        ("upper_limit", "200", "True", 1),
        ("upper_limit", "200", "0", 0),
        ("is_lower_limit", "200", "1", -1),
        ("upper", "200", "1", 1),
        ("L Sigma V", "200", "<", 1),
        ("UL", "200", "yes", 1),
        ("l_sigma_v", "200", ">", -1),
        ("flag", "200", "<=", 1),
        ("lim", "200", "=", 0),
    ],
)
def test_limits_are_read_and_written(column, rate, flag, side):
    data = parse_measurements(f"{FULL},{column}\n50,{rate},0.05,0.1,{flag}".encode())
    for one in (data, parse_measurements(data.to_csv().encode())):
        assert (numbers(one).tolist(), one.limit.tolist()) == ([HALO], [side])


ECSV = (CASES / "same-other-units.ecsv").read_text()
UNCLEAR = [
    ("v,rate,v_error_dex,rate_err\n50,200,0.05,0.1", "column rate_err: .* in dex or linear"),
    ("v,sigma,v_error_dex,sigma_error_dex\n50,4,0.05,0.1", "column sigma: it could be σ/m"),
    ("v,rate,sigma_m,v_error_dex,rate_error_dex\n50,200,4,0.05,0.1", "rate and sigma_m could both"),
    ("v_max,rate,v_error_dex,rate_error_dex\n50,200,0.05,0.1", "lacks the column mean_v.*v_max"),
    ("v,rate,v_error_dex,rate_low\n50,200,0.05,100", "rate_low: it needs a column for the other"),
    ("v,rate,v_error_dex,rate_lo,rate_hi\n50,200,0.05,20,30", "row 2.*does not hold the value"),
    ("v,rate,v_error_dex,rate_lo,rate_hi\n50,200,0.05,0,300", "row 2.*give an upper limit"),
    (f"{FULL},limit\n50,200,0.05,0.1,1", "row 2, column limit: '1' does not say whether"),
    (f"{FULL},limit\n50,<200,0.05,0.1,>", "row 2.*both an upper and a lower"),
    (f"{FULL},notes\n50,200,0.05,0.1,95% upper limit", "row 2, column notes: .* may mark a limit"),
    (f"{FULL},kind\n50,200,0.05,0.1,upper limit", "row 2, column kind: .* may mark a limit"),
    (f"{FULL}\n50,200,0.05,0.1,<", "row 2, column without a name: '<' may mark a limit"),
    (f"{FULL}\n<50,200,0.05,0.1", "row 2, column mean_v_kms: only the rate"),
    (ECSV.replace("m / s", "kpc"), "column mean_v: its unit kpc is not like km/s"),
    (ECSV.replace("m / s", "furlongs"), "column mean_v: its unit 'furlongs' is not known"),
    (ECSV.replace("14.15", '""'), "row 11, column sigma_v_over_m: the cell is empty"),
    (ECSV.replace("datatype:\n", "[\n"), "header of this ECSV table is damaged"),
]


@pytest.mark.parametrize(("text", "message"), UNCLEAR, ids=[message for _, message in UNCLEAR])
def test_what_is_unclear_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_measurements(text.encode())


def test_any_table_has_columns_units_and_row_numbers():
    content = b"# Distance = 3 Mpc\n# Rad\tVobs\n# kpc\tkm/s\n0.5\t20\n\n1.0\t31\n"
    table = read_table(content, lambda names: len({"Rad", "Vobs"} & set(names)))
    assert table.columns == [("Rad", "kpc", ["0.5", "1.0"]), ("Vobs", "km/s", ["20", "31"])]
    assert table.row_numbers == [4, 6]


def test_a_plain_table_does_not_import_astropy():
    code = (
        "import sys; from sidm_model.observations import published_measurements as read; "
        "read(); sys.exit('astropy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
