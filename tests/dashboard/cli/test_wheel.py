"""A wheel, built by way of the source archive, must work away from the clone."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    command = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(command, check=True, cwd=folder)
    return next(folder.glob("*.whl"))


def files_under(folder):
    paths = (path for path in (ROOT / folder).rglob("*") if path.is_file())
    wanted = (path for path in paths if "__pycache__" not in path.parts and path.name[0] != ".")
    return {path.relative_to(ROOT).as_posix() for path in wanted}


def test_the_wheel_holds_the_code_and_data_and_nothing_else(wheel):
    assets = {f"sidm_model/_{name}" for name in files_under("assets")}
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    manual = [name for name in files_under("docs") if not name.endswith(".png")]
    about = {f"dashboard/_about/{name}" for name in ["CITATION.cff", *manual]}
    assert assets
    assert names == assets | about | files_under("sidm_model") | files_under("dashboard")


def test_the_installed_command_ignores_the_users_files(wheel, tmp_path, cluttered_folder):
    # Dependencies come from this environment, so that the test needs no network.
    target = tmp_path / "site"
    install = ["install", "--quiet", "--no-index", "--no-deps", "--target", target, wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)

    def output_of(*command):
        environment = {**os.environ, "PYTHONPATH": str(target)}
        return subprocess.check_output(command, cwd=cluttered_folder, env=environment, text=True)

    assert "--m-x-gev" in output_of(target / "bin" / "sidm", "table", "--help")
    script = "from sidm_model.assets import asset_path; print(asset_path())"
    assets = Path(output_of(sys.executable, "-c", script).strip())
    assert assets == (target / "sidm_model" / "_assets").resolve()
    script = "from dashboard.features.about.texts import *; print(*map(page_html, PAGES))"
    pages = output_of(sys.executable, "-P", "-X", "utf8", "-c", script)
    assert "Zurek, Kathryn M." in pages and "A guide to the page" in pages
