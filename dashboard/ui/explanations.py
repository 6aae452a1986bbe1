"""The short explanation of each control and plot, read from `assets/help.toml`."""

import functools
import tomllib
from typing import NamedTuple

from dashboard.plots.typeset import to_html
from sidm_model.assets import asset_path


class Explanation(NamedTuple):
    title: str
    text: str
    formula: str = ""  # one a line
    also: str = ""  # keys of the controls that are explained with it

    def html(self) -> str:
        text = self.text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
        formulas = "".join(f"<div>{to_html(line)}</div>" for line in self.formula.splitlines())
        return (
            f"<section><h3>{to_html(self.title)}</h3><p>{to_html(text)}</p>"
            f'<div class="formula">{formulas}</div></section>'
        )


@functools.cache
def explanations() -> dict[str, Explanation]:
    """By `controls.KEY` for a key of the state, and `plots.KEY` for a plot's."""
    tables = tomllib.loads(asset_path("help.toml").read_text("utf-8"))
    return {
        f"{table}.{key}": Explanation(**entry)
        for table, entries in tables.items()
        for key, entry in entries.items()
    }


def control_topics(*keys: str) -> str:
    """The topics of those of these controls that have an explanation, between spaces."""
    return " ".join(topic for key in keys if (topic := f"controls.{key}") in explanations())
