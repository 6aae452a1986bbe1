"""Where the data files live."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries `assets/` inside this package, so that it claims no common top-level name.
_INSTALLED = _PACKAGE / "_assets"
_ROOT = _INSTALLED if _INSTALLED.is_dir() else _PACKAGE.parent / "assets"


def asset_path(*parts: str) -> Path:
    """The path of a file under `assets/`, in a clone or in an installed copy."""
    return _ROOT.joinpath(*parts)
