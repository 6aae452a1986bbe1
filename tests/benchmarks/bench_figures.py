"""The time to compute each figure of the paper, with no result cached, beside its target.

Run as `python -m tests.benchmarks.bench_figures`. It fails if a target is missed.
"""

import subprocess
import sys
import time

from dashboard.plots.export import export_panels, export_table
from dashboard.plots.paper import FIGURES
from sidm_model import ThermalRelic, YukawaModel


def measure(key):
    """Seconds to compute and to write as PDF. Loading the compiled solver is not counted."""
    YukawaModel().sigma_curve()
    ThermalRelic(m_x_gev=3).alpha()
    start = time.perf_counter()
    content = FIGURES[key].compute("exact", lambda fraction: None)
    computed = time.perf_counter()
    export_table(content.table, "pdf") if content.table else export_panels(content.panels, "pdf")
    print(computed - start, time.perf_counter() - computed)


def main():
    missed = False
    print(f"{'Figure':10}{'Compute':>10}{'PDF':>10}{'Target':>10}")
    for key, figure in FIGURES.items():
        # A process each, so that no figure gains from another's caches
        command = [sys.executable, "-m", __spec__.name, key]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        compute, write = map(float, output.split())
        target = 30 if key == "1" else 10
        late = compute + write > target
        missed |= late
        print(f"{figure.name:10}{compute:8.2f} s{write:8.2f} s{target:8} s{'  MISSED' * late}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1]) if sys.argv[1:] else main())
