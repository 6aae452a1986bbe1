"""The Paper tab: one figure at a time, with its caption and the models behind it."""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

from dashboard.plots.paper import FIGURES
from dashboard.plots.paper.figure import Content, Figure, Link
from dashboard.plots.spec import Plot, Table
from dashboard.plots.typeset import to_html
from dashboard.state import State
from dashboard.state.jumps import jumping
from dashboard.state.settings import Settings
from dashboard.tabs.paper.jobs import TABLE_KEYS, shared_job
from dashboard.ui.card import PlotCard, Shown
from dashboard.ui.frames import served_document
from dashboard.ui.icons import icon_button
from dashboard.ui.inputs import buttons
from dashboard.ui.jobs import Job, RefiningJob
from dashboard.ui.live import LiveFigure
from dashboard.ui.progress import JobProgress
from dashboard.ui.results import ResultsLine
from dashboard.ui.tab import Tab
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup
from dashboard.ui.workers import Workers

# One row of panels fills the window under the caption; more rows scroll.
_ONE_ROW, _MANY_ROWS = "max(340px, min(100vh - 300px, 42vw))", "max(310px, 50vh - 150px)"
_PAPER = "Tulin, Yu and Zurek (2013)"
_POLL_MS = 40
# HoloViews takes a tenth of a second for a panel, which is too long for the server's own thread.
_DRAWERS = Workers(1, "panel")
_COARSE = "Coarse preview, being refined. Downloads wait for the full figure."
_HINT = "These controls leave the paper’s figures as they are. To vary one, open it in Explore."


class Request(NamedTuple):
    figure: Figure
    job: Job[Content]
    theme: str
    conventions: str


class _NoResults(ResultsLine):
    """The visitor's own model plays no part in these figures."""

    def __init__(self) -> None:
        super().__init__(())
        self.markup.margin = 0

    def display(self, result: str) -> None:
        pass


class Paper(Tab):
    """It is its own `Follower`: a frame only starts a figure's job, and never waits for it."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state, self._served = state, served_document() is not None
        self._request: Request | None = None
        self.results = _NoResults()
        self.followers = [self]
        self.caption, self.table = _sheet(), _sheet()
        self.caption.margin = (0, 0, 8, 0)
        self.progress = JobProgress(served_document())
        # Beside the buttons, so that the plots hold still when it goes
        self.progress.markup.param.update(
            css_classes=["slim"], styles={"flex": "1 1 0", "min-width": "0"}
        )
        self.models = pn.FlexBox(
            self.progress.markup, gap="6px", align_items="center", margin=(0, 0, 8, 0)
        )
        self._plots: list[Plot] = []
        self._figures: dict[int, Future[None]] = {}  # by card, in the order that they are drawn
        self._earlier: dict[int, LiveFigure] = {}  # by card, from before a change of theme
        self._stages: list[object] = []  # for each card: None, a draft, or the finished job
        self._conventions = pn.Row(
            _label("Relic conventions"), buttons(state, "conventions", compact=True), visible=False
        )
        self._grid = pn.Column(stylesheets=[stylesheet("grid")], sizing_mode="stretch_both")
        picker = buttons(state, "figure", compact=True)
        picker.sx = {"& button": {"py": "4px", "px": 1.2, "fontSize": 13.5}}
        self.layout = pn.Column(
            pn.FlexBox(
                picker,
                self._conventions,
                gap="6px",
                align_items="center",
                justify_content="space-between",
                margin=(0, 0, 8, 0),
            ),
            self.caption,
            self.models,
            self.table,
            self._grid,
            sizing_mode="stretch_both",
        )
        hint = f'<p class="hint">{_HINT}</p>'
        self.sidebar: Any = Markup(html=hint, sizing_mode="stretch_width", margin=(4, 0))

    def compute(self, settings: Settings) -> Request:
        figure = FIGURES[settings.figure]
        conventions = settings.conventions if figure.uses_conventions else "exact"
        return Request(figure, shared_job(figure, conventions), settings.theme, conventions)

    def display(self, result: Request) -> None:
        if result == self._request:
            for card in self.cards:
                card.follow_jump()
            return
        if self._request and self._request.job is result.job:
            self._earlier |= {i: card.live for i, card in enumerate(self.cards) if card.live}
        else:
            self._earlier = {}
        self._request, figure = result, result.figure
        self.caption.html = (
            f'<section class="sheet"><h2>{figure.name} of {_PAPER}. {to_html(figure.title)}</h2>'
            f"<p>{to_html(figure.caption)}</p>"
            f'<p class="ours"><b>Our choices:</b> {to_html(figure.ours)}</p></section>'
        )
        self._conventions.visible = figure.uses_conventions
        self._empty()
        self.progress.start(f"Computing {figure.name}", partial(self._advance, result))

    def fail(self, message: str) -> None:
        self._request = None
        self._empty()
        self.progress.fail(message)

    def _empty(self) -> None:
        for future in self._figures.values():
            future.cancel()
        self.cards, self._figures, self._stages, self.table.html = [], {}, [], ""
        self.models[:] = [self.progress.markup]
        self._grid.clear()

    def _advance(self, request: Request) -> None:
        """One panel a turn: all at once would hold up the browser, and other visitors."""
        job, name = request.job, request.figure.name
        ended = self.progress.has_ended(job)
        if ended and job.problem:
            self.fail(job.problem)
            return
        content = job.result() if ended else job.draft
        stage = job if ended else content
        with pn.io.hold():
            if content and not self.cards:
                self._lay_out(request, content)
            if content:
                self._draw_next(request, content, stage)
            waiting = sum(shown is not stage for shown in self._stages)
            if ended and not waiting:
                self.progress.clear()
                return
            if ended:
                self.progress.report(f"Drawing {name}", 1 - waiting / len(self.cards))
            else:
                doing = "Refining" if content else "Computing"
                self.progress.report(f"{doing} {name}", job.fraction)
        self.progress.later(partial(self._advance, request), _POLL_MS)

    def _lay_out(self, request: Request, content: Content) -> None:
        # A layer with a read-out is sent even while empty, and here none will ever be filled later.
        self._plots = [
            replace(plot, layers=tuple(x for x in plot.layers if x.name in drawing.layers))
            for plot, drawing in content.panels
        ]
        self.cards = cards = [PlotCard(self._state, plot) for plot in self._plots]
        self._stages = [None] * len(cards)
        presented = self._state.present
        for index in sorted(range(len(cards)), key=lambda i: self._plots[i].key != presented):
            self._figures[index] = _DRAWERS.pool.submit(cards[index].prepare, request.theme)
        self.table.html = _table_html(content.table, request) if content.table else ""
        self.models[:] = [
            _label("Open in Explore"),
            *(self._button(label, values) for label, values in content.models.items()),
            self.progress.markup,
        ]
        self._grid.styles = {"grid-auto-rows": _ONE_ROW if len(cards) <= 2 else _MANY_ROWS}
        if len(cards) == 1:
            cards[0].card.styles = {"grid-column": "1 / -1", "max-width": "1000px"}

    def _draw_next(self, request: Request, content: Content, stage: object) -> None:
        """A presented card goes first, and then those that are still empty."""
        behind = [
            index
            for index, figure in self._figures.items()
            if self._stages[index] is not stage and (figure.done() or not self._served)
        ]
        if not behind:
            return
        index = min(behind, key=lambda i: self._stages[i] is not None)
        self._figures[index].exception()  # waits; `display` meets any error again
        drawing = content.panels[index][1]
        if stage is not request.job:
            drawing = replace(drawing, note=_COARSE)
        self._stages[index] = stage
        self.cards[index].display(Shown(self._plots[index], drawing, request.theme))
        if (live := self.cards[index].live) and index in self._earlier:
            live.take_view(self._earlier.pop(index))
        if not self._grid.objects:
            self._grid[:] = self.cards
        if isinstance(request.job, RefiningJob) and sum(s is not None for s in self._stages) > 1:
            request.job.drawn.set()  # by the second panel, the first has been sent

    def _button(self, label: str, values: Link) -> pmui.Button:
        return pmui.Button(
            label=label,
            variant="outlined",
            size="small",
            margin=0,
            sx={"py": "2px", "fontSize": 13},
            on_click=lambda _: self._explore(values),
        )

    def _explore(self, values: Link) -> None:
        with jumping(self._state):
            self._state.change({**values, "tab": "explore"})


def _sheet() -> Markup:
    return Markup(stylesheets=[stylesheet("paper")], sizing_mode="stretch_width", margin=0)


def _label(text: str) -> Markup:
    styles = {"color": "var(--sidm-muted)", "font-size": "13.5px"}
    return Markup(html=text, styles=styles, align="center", margin=(0, 6, 0, 2))


def _table_html(table: Table, request: Request) -> str:
    heads = "".join(f'<th scope="col">{to_html(head)}</th>' for head in table.heads)
    bodies = "".join(
        "<tbody>"
        + "".join(f"<tr>{''.join(f'<td>{to_html(t)}</td>' for t in row)}</tr>" for row in group)
        + "</tbody>"
        for group in table.groups
    )
    download = icon_button("download", TABLE_KEYS[request.conventions], request.figure.name)
    return (
        '<section class="sheet wide"><p class="ours more">Scroll sideways for more columns →</p>'
        f'<div class="columns" tabindex="0" role="group" aria-label="{request.figure.name}">'
        f"<table><thead><tr>{heads}</tr></thead>{bodies}</table></div>"
        f'<footer><p class="ours">{to_html(table.note)}</p>{download}</footer></section>'
    )
