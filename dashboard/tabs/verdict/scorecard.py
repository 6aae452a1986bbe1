"""Every test, for this model and the pins side by side."""

import html
import math
import re
from typing import NamedTuple

from dashboard.plots.pinned import PIN_LINES
from dashboard.plots.typeset import to_html, with_symbols
from dashboard.state.settings import Remembered, Settings
from dashboard.ui.icons import icon_button
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup
from sidm_model import Scenario
from sidm_model.scenario import NOT_TESTED, TITLES, Result, Verdict
from sidm_model.scenario.results import written

KEY = "scorecard"
MARGIN = "A margin is the factor to the nearest limit: below 1, the model falls short."
_TONES = {"allowed": "good", "marginal": "marginal", "excluded": "bad"}
_SYMBOLS = {
    "⟨σ_T⟩/m_X": "$⟨σ_T⟩/m_X$",
    "ΔN_eff": "$ΔN_{eff}$",
    "T_kd": "$T_{kd}$",
    "2m_e": "$2m_e$",
}
_HEAD = (
    f"<header><h2>Scorecard</h2>{icon_button('explain', KEY, 'Scorecard')}"
    f"{icon_button('download', KEY, 'Scorecard')}</header>"
)


class Entry(NamedTuple):
    """One column. `name` is as the visitor typed it."""

    name: str
    scenario: Scenario
    verdict: Verdict


def entries(settings: Settings) -> list[Entry]:
    named = [("This model", settings), *((pin.name, settings.of_pin(pin)) for pin in settings.pins)]
    return [Entry(name, own.scenario, own.verdict) for name, own in named]


def margin_text(margin: float | None) -> str:
    """With enough digits to show on which side of 1 it lies."""
    if margin is None:
        return ""
    if not 1e-3 <= margin <= 1e3:
        return "> 10³" if margin > 1 else "< 10⁻³"
    return written(margin, 2 if abs(margin - 1) > 0.1 else _digits_from_one(margin))


def _digits_from_one(margin: float) -> int:
    return 1 + math.ceil(-math.log10(max(abs(margin - 1), 1e-5)))


def value_text(test: Result) -> str:
    return "" if test.value is None else f"{written(test.value)} {test.unit}".strip()


def _typeset(text: str) -> str:
    for plain, marked in _SYMBOLS.items():
        if plain in text:
            return to_html(marked).join(map(_typeset, text.split(plain)))
    return to_html(with_symbols(text).replace(" = ", "\N{NO-BREAK SPACE}= "))


def _chip(status: str, supposed: bool = False) -> str:
    would = '<span class="would">would be </span>' if supposed else ""
    return f'<span class="verdict {_TONES[status]}{" supposed" * supposed}">{would}{status}</span>'


def _cell(test: Result) -> str:
    status = test.would_be or test.status
    chip = _chip(status, not test.applies) if status in _TONES else f"<small>{status}</small>"
    margin = html.escape(margin_text(test.margin))
    margin = margin and f"<small>margin&nbsp;{margin.replace(' ', '&nbsp;')}</small>"
    return f'<td title="{html.escape(test.message)}">{chip}{margin}</td>'


def _source(source: str) -> str:
    links = [
        f'<a href="https://arxiv.org/abs/{number}" target="_blank" rel="noreferrer">{number}</a>'
        for number in re.findall(r"arXiv:(\d{4}\.\d{4,5})", source)
    ]
    shown = ", ".join(links) if links else html.escape(source)
    return f'<cite title="{html.escape(source)}">{shown}</cite>'


def _row(key: str, columns: list[Entry]) -> str:
    tests = [entry.verdict.tests[key] for entry in columns]
    own = tests[0]
    rule = _typeset(f"{own.quantity}{':' * own.requirement[0].isdigit()} {own.requirement}")
    message = _typeset(
        own.message.replace(f"; it would say {own.would_be}", "")
    )  # as its chip does
    return (
        f'<tr class="{"" if own.applies else "aside"}"><th scope="row"><b>{TITLES[key]}</b> '
        f"<small>{rule}</small> {_source(own.source)}<p>{message}</p></th>"
        f"{''.join(map(_cell, tests))}</tr>"
    )


def _table(columns: list[Entry]) -> str:
    own, *pins = columns
    heads = [f'<th scope="col">{own.name}</th>'] + [
        f'<th scope="col" class="pin" style="--pin: var(--sidm-{line.color})" '
        f'title="{html.escape(pin.name)}: {pin.scenario.description}">'
        f"{number}: {html.escape(pin.name)}</th>"
        for number, (line, pin) in enumerate(zip(PIN_LINES, pins, strict=False), start=1)
    ]
    overall = "".join(
        f'<td title="{html.escape(verdict.message)}">{_chip(verdict.status)}'
        f"<small>{'' if verdict.status == 'allowed' else verdict.deciding.title}</small></td>"
        for *_, verdict in columns
    )
    density = "crowded packed" if len(pins) > 3 else "crowded" if len(pins) > 1 else ""
    # The tests that count come first.
    keys = sorted(TITLES, key=lambda key: key not in own.scenario.applicable)
    return (
        f'<table style="--models: {len(columns)}" class="{density}">'
        f'<thead><tr><th scope="col">Test <cite>arXiv</cite></th>'
        f"{''.join(heads)}</tr></thead><tbody>"
        f'<tr class="overall"><th scope="row"><b>Verdict</b> '
        f"<small>{own.scenario.description}</small></th>{overall}</tr>"
        f"{''.join(_row(key, columns) for key in keys)}</tbody></table>"
    )


def _html(settings: Settings) -> str:
    columns = entries(settings)
    judges = _typeset(columns[0].verdict.disagreement)
    untested = "; ".join(text[0].lower() + text[1:] for text in NOT_TESTED)
    return (
        f'{_HEAD}{_table(columns)}<p class="hint judges">{judges}</p>'
        f'<p class="hint"><b>Not tested:</b> {_typeset(untested)}.</p>'
    )


class Scorecard:
    """A `Follower`."""

    def __init__(self) -> None:
        self._html = Remembered(_html)
        self.markup = Markup(
            css_classes=["scorecard"],
            stylesheets=[stylesheet("verdict")],
            sizing_mode="stretch_both",
            margin=0,
        )

    def compute(self, settings: Settings) -> str:
        return self._html(settings)

    def display(self, result: str) -> None:
        self.markup.html = result

    def fail(self, message: str) -> None:
        self.markup.html = f'{_HEAD}<p class="hint">{to_html(message)}</p>'
