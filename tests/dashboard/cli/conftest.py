import pytest

from dashboard.cli import main
from sidm_model import warm_up


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Compile first, so that the notice about it is not taken for a command's own message."""
    warm_up()


@pytest.fixture
def sidm(capsys):
    """Run a command line in this process, and return its status, output and errors."""

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def cluttered_folder(tmp_path):
    """A user's folder, holding names that are also ours."""
    folder = tmp_path / "my work"
    (folder / "assets").mkdir(parents=True)
    for name in ("dashboard.py", "app.py"):
        (folder / name).write_text(f"raise SystemExit('the user\\'s {name} was run')\n")
    return folder
