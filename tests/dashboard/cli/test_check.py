"""`sidm check` and `sidm scan --verdict` say what the library says."""

import csv
import json

import pytest

from sidm_model import Scenario, ThermalRelic
from sidm_model.observations import published_measurements

MASSES = "--m-x-gev 50 --m-phi-mev 60"


def test_the_table_holds_every_test(sidm):
    status, out, err = sidm(f"check {MASSES} --coupling scalar --decays visible")
    assert (status, err) == (0, "") and out.startswith("Verdict: excluded, by mediator\n")
    rows = {line.split()[0]: line.split() for line in out.split("\n\n")[1].splitlines()}
    assert rows["relic"] == ["relic", "allowed", "Ωh²", "0.12", "0.132", "1.1"]
    assert rows["measurements"][1] == "(excluded)" and len(rows) == 8
    assert "judges of halos disagree" in out and "Not tested" in out


def test_json_follows_every_flag(sidm):
    numbers = {"dwarf_max": 3.0, "v0_cluster_kms": 1500.0, "t_kd_mev": 20.0, "lifetime_s": 100.0}
    flags = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in numbers.items())
    line = f"check {MASSES} --alpha 1/100 --asymmetric --no-relic-sommerfeld {flags} --json"
    found = json.loads(sidm(line)[1])
    scenario = Scenario(asymmetric=True, relic_sommerfeld=False, **numbers)
    described = found.pop("scenario")
    assert found == scenario.replace(m_x_gev=50, m_phi_mev=60, alpha=0.01).verdict().to_dict()
    assert described.items() >= (numbers | {"mediator": "scalar", "alpha": 0.01}).items()


def test_the_relic_coupling_and_one_s_own_table(sidm, tmp_path):
    (path := tmp_path / "mine.csv").write_text(published_measurements().to_csv())
    _, out, err = sidm(f"check {MASSES} --relic vector --measurements {path} --asymmetric --json")
    found = json.loads(out)
    assert found["scenario"]["alpha"] == ThermalRelic(m_x_gev=50, m_phi_mev=60).alpha()
    assert found["tests"]["measurements"]["source"] == "Your own table"
    assert "--halos measurements" in err and "--asymmetric changes nothing" in err


def test_the_nearest_allowed_model_is_allowed(sidm):
    found = json.loads(sidm(f"check {MASSES} --coupling scalar --nearest --json")[1])
    assert found["status"] != "allowed"
    assert Scenario().replace(**found["nearest"]["model"]).verdict().status == "allowed"


def test_a_scan_agrees_with_single_verdicts(sidm):
    grid = "--m-x-gev 0.01 5 --m-phi-mev 0.5 30 --alpha 1e-3 --potential repulsive --workers 1"
    _, out, _ = sidm(f"scan {grid} --verdict --decays visible --v0-dwarf-kms 30")
    rows = list(csv.DictReader(out.splitlines()))
    assert len(rows) == 4 and "nan" not in out
    for row in rows:
        masses = {key: float(row[key]) for key in ("m_x_gev", "m_phi_mev", "alpha")}
        scenario = Scenario(decays="visible", v0_dwarf_kms=30)
        verdict = scenario.replace(potential="repulsive", **masses).verdict()
        assert (row["verdict"], row["deciding"]) == (verdict.status, verdict.deciding.key)
        assert all(row[f"{key}_status"] == verdict.tests[key].status for key in scenario.applicable)
        assert row["dwarfs_value"] == row["sigma_transfer_over_m_dwarf_cm2_g"]


@pytest.mark.parametrize(
    ("line", "expected", "says"),
    [
        (f"check {MASSES} --alpha 2", 2, "--alpha must be a positive number up to 1"),
        (f"check {MASSES} --alpha 0.1 --dwarf-min 20", 2, "--dwarf-max must be at least"),
        (f"check {MASSES} --alpha 0.1 --measurements no_such.csv", 2, "no_such.csv cannot be read"),
        (f"check {MASSES} --coupling vector --potential repulsive", 2, "mixed, not repulsive"),
        ("check --m-x-gev 1 --m-phi-mev 2000 --coupling vector", 1, "No coupling works"),
        (f"scan {MASSES} --alpha 0.1 --decays visible", 2, "needs --verdict"),
        (f"scan {MASSES} --alpha 0.1 --no-sommerfeld", 2, "--relic-sommerfeld changes"),
        (f"scan {MASSES} --alpha 0.1 2 --verdict", 2, "--alpha must be"),
    ],
)
def test_what_cannot_be_done_is_said_in_one_line(sidm, line, expected, says):
    status, out, err = sidm(line)
    assert (status, out, err.count("\n")) == (expected, "", 1) and says in err
