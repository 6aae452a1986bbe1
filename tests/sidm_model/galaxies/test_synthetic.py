import dataclasses

import numpy as np
import pytest

from dashboard.cli import main
from sidm_model.galaxies import Galaxy, read_galaxies, synthetic_galaxies


def test_the_command_makes_the_shipped_galaxies_and_its_seed_draws_the_noise(tmp_path):
    made = {}
    for name, seed in {"same": [], "other": ["--seed", "2"]}.items():
        assert main(["galaxies", "synthesize", "--out", str(tmp_path / name), *seed]) == 0
        made[name] = read_galaxies(tmp_path / name)
    assert made["same"].keys() == synthetic_galaxies().keys() and len(made["same"]) == 3
    for name, shipped in synthetic_galaxies().items():
        same, other = made["same"][name], made["other"][name]
        assert same.v_kms == pytest.approx(shipped.v_kms, abs=0.011)  # the last digit may round
        assert same.true_values == pytest.approx(shipped.true_values, rel=1e-3)
        pulls = (other.v_kms - same.v_kms) / np.hypot(other.error_kms, same.error_kms)
        assert 0.6 < pulls.std() < 1.5


def test_they_stay_labelled_as_synthetic():
    for galaxy in synthetic_galaxies().values():
        assert "Synthetic" in galaxy.label and not galaxy.assumptions
        renamed = Galaxy.from_text(dataclasses.replace(galaxy, name="A").to_text())
        assert renamed.label == "A (synthetic)"
