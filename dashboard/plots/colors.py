"""The colours of each theme, read from `assets/theme`."""

import functools
import tomllib

from sidm_model.assets import asset_path


@functools.cache
def colors(theme: str) -> dict[str, str]:
    """The colour of each role, such as `dwarf` or `ink`."""
    return tomllib.loads(asset_path("theme", "colors.toml").read_text("utf-8"))[theme]
