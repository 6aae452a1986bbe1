"""A phone has no room for the sidebar, so a bar names the model and opens the sliders."""

from pathlib import Path
from typing import ClassVar

import param
from panel.custom import JSComponent

from dashboard.features.base import Feature, Page
from dashboard.plots.typeset import to_html, trimmed
from dashboard.state.settings import Settings
from dashboard.ui.theme import stylesheet


class Dock(JSComponent):
    """Seen only on a phone. At any width, it starts each tab at its top."""

    values = param.String(doc="The model, as trusted HTML")
    tab = param.String()

    _esm = Path(__file__).parent / "dock.js"
    _stylesheets: ClassVar = [stylesheet("dock")]


class Docking(Feature):
    """A `Follower` too, so that the values arrive with their verdict."""

    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.dock = Dock(tab=self.state.param.tab, width=0, height=0, margin=0)
        self.header.append(self.dock)
        self.followers.append(self)

    def compute(self, settings: Settings) -> list[str]:
        model = settings.model
        return [
            f"$m_X$ = {trimmed(model.m_x_gev)} GeV",
            f"$m_φ$ = {trimmed(model.m_phi_mev)} MeV",
            f"$α_X$ = {trimmed(model.alpha)}",
            model.potential,
        ]

    def display(self, result: list[str]) -> None:
        self.dock.values = " ".join(f"<span>{to_html(part)}</span>" for part in result)

    def fail(self, message: str) -> None:
        self.display([])
