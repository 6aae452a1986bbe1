"""Joins scripts into one module, since a component's script cannot import its neighbours."""

import json
from pathlib import Path
from typing import Any

_HERE = Path(__file__).parent


def script(*files: str | Path, **constants: Any) -> str:
    """The constants, then the files. A bare file name is looked up beside this module."""
    lines = [f"const {name} = {json.dumps(value)}" for name, value in constants.items()]
    return "\n".join(lines + [(_HERE / file).read_text("utf-8") for file in files])
