import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

from sidm_model import InputError, YukawaModel
from sidm_model.mass_scan import mass_scan
from sidm_model.scan import scan

AXES = np.geomspace(0.3, 7e3, 7), np.geomspace(0.4, 900, 4), np.geomspace(2e-5, 0.6, 3)


def rows(*arguments, **options):
    return np.concatenate(list(scan(*arguments, **options)))


@pytest.mark.parametrize(("potential", "kind"), [("mixed", "transfer"), ("repulsive", "viscosity")])
def test_rows_are_the_models_averages_in_order(potential, kind):
    found = rows(*AXES, potential, kind)
    np.testing.assert_array_equal(found[:, :3], list(itertools.product(*AXES)))
    for m_x_gev, m_phi_mev, alpha, *means in found:
        model = YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=potential)
        assert means == pytest.approx(
            model.mean_sigma_over_m([10, 200, 1000], kind), rel=5e-3, abs=0
        )


def test_a_huge_grid_is_submitted_only_a_little_ahead():
    class Counting(ThreadPoolExecutor):
        submitted = 0

        def submit(self, *arguments):
            self.submitted += 1
            return super().submit(*arguments)

    light = np.geomspace(0.01, 1, 2000)
    with Counting(1) as pool:
        blocks = scan(light, 1e3 * light, 1e-4 * light, executor=pool, in_flight=3)
        assert len(next(blocks)) > 1
        blocks.close()
    assert pool.submitted == 3


def test_a_dask_cluster_gives_the_same_rows():
    axes = np.geomspace(1, 30, 15), np.geomspace(10, 100, 15), [1e-4, 1e-3]
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        np.testing.assert_array_equal(rows(*axes, executor=client.get_executor()), rows(*axes))


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        (([1, -1], 1, 1), "m_x_gev must be"),
        (([1, 1e9], 0.1, 1), "at most 1e"),
        (([], 1, 1), "1 to 1e"),
        ((1, 1, 1, "mixed", "transfer", []), "v0_kms must hold"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(axes, message):
    with pytest.raises(InputError, match=message):
        scan(*axes)


def test_a_mass_scan_past_the_largest_b_is_refused_before_any_work():
    with pytest.raises(InputError, match=r"up to 1e\+09, not 1e\+22"):
        mass_scan(1.0, "attractive", 10, (1, 1e22))
