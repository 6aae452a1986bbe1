"""The Verdict tab's scorecard as CSV or LaTeX."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from dashboard.features.downloads.files import CSV_ENCODING, csv_text, inert
from dashboard.features.downloads.record import made_by
from dashboard.plots.typeset import to_text
from dashboard.state.scenario import SCENARIO_KEYS
from dashboard.state.settings import Settings
from dashboard.tabs.verdict.scorecard import MARGIN, Entry, entries, margin_text, value_text
from dashboard.ui.results import leftover_warning
from sidm_model import checks
from sidm_model.scenario import NOT_TESTED, TITLES, Result
from sidm_model.scenario.results import written
from sidm_model.scenario.scenario import MODEL_KEYS

_FIELDS = ("status", "would_be", "margin", "quantity", "value", "unit", "limit", "requirement")
_FIELDS_AFTER = ("message", "source")
_OF_DATA = ("measurements", "published_points")  # the test's source names them
_SETTINGS = tuple(key for key in SCENARIO_KEYS if key not in (*MODEL_KEYS, *_OF_DATA))
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_MATH = {"×": "times", "≤": "leq", "⟨": "langle", "⟩": "rangle", "\\": "backslash"} | {
    letter: name.title() if letter.isupper() else name
    for letter in _GREEK
    for name in [unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")]
}
_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"$\\{name}$" for sign, name in _MATH.items()}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "’": "'"}
)
_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "-0123456789")


def scorecard_to_file(values: Mapping[str, Any], file_format: str) -> bytes:
    """`values` are the state's."""
    settings = Settings(values)
    columns = entries(settings)
    notes = [MARGIN, to_text(leftover_warning(settings)), columns[0].verdict.disagreement]
    notes = [*filter(None, notes), *(f"Not tested: {text}." for text in NOT_TESTED)]
    if checks.choice("format", file_format, ("csv", "tex")) == "csv":
        return csv_text(["Scorecard", made_by(), *notes], _rows(columns)).encode(CSV_ENCODING)
    return "\n".join([*_latex(columns, notes), ""]).encode()


def _rows(columns: list[Entry]) -> Iterator[list[str | float]]:
    """One for each test of each model, with all that it was computed from."""
    yield ["model", "verdict", "test", *_FIELDS, *_FIELDS_AFTER, *MODEL_KEYS, *_SETTINGS]
    for name, scenario, verdict in columns:
        given = [getattr(scenario.model, key) for key in MODEL_KEYS]
        given += [getattr(scenario, key) for key in _SETTINGS]
        for key, test in verdict.tests.items():
            found = [getattr(test, field) for field in (*_FIELDS, *_FIELDS_AFTER)]
            yield [_field(one) for one in (name, verdict.status, key, *found, *given)]


def _field(value: str | float | None) -> str | float:
    if isinstance(value, bool):
        return str(value).lower()
    return inert(value or "") if value is None or isinstance(value, str) else float(value)


def latex_text(text: str) -> str:
    """Nothing in `text` acts as a command."""

    def raised(found: re.Match[str]) -> str:
        return f"$^{{{found[0].translate(_LOWERED)}}}$"

    return re.sub(f"[{_RAISED}]+", raised, text.translate(_ESCAPES))


def _ours(text: str) -> str:
    """One of the library's texts, in which an underscore starts a subscript."""
    lowered = re.sub(r"\\_(eff|[TXe])", r"$_\\mathrm{\1}$", latex_text(text))
    return lowered.replace(r"\_$\phi$", r"$_\phi$")


def _status(test: Result) -> str:
    return f"({test.would_be})" if test.would_be else test.status


def _latex(columns: list[Entry], notes: list[str]) -> Iterator[str]:
    def row(head: str, cells: list[str]) -> str:
        return " & ".join([_ours(head), *map(latex_text, cells)]) + r" \\"

    scenarios = [entry.scenario for entry in columns]
    yield f"% Scorecard, by {made_by()}. It needs no package."
    for number, scenario in enumerate(scenarios, start=1):
        yield f"% Model {number}: " + " ".join(f"{k}={getattr(scenario, k)}" for k in _SETTINGS)
    yield from (r"\begin{table*}", r"\centering\footnotesize")
    yield rf"\begin{{tabular}}{{l{'c' * len(columns)}}}"
    yield from (r"\hline", row("", [entry.name for entry in columns]), r"\hline")
    for key, head in zip(MODEL_KEYS, ("m_X (GeV)", "m_φ (MeV)", "α_X"), strict=False):
        yield row(head, [written(getattr(one.model, key), 7) for one in scenarios])
    yield row("Force", [one.model.potential for one in scenarios])
    yield row("Dark matter", ["a" * one.is_asymmetric + "symmetric" for one in scenarios])
    yield row("Decays", [one.decays for one in scenarios])
    yield from (r"\hline", row("Verdict", [entry.verdict.status for entry in columns]))
    for key, title in TITLES.items():
        tests = [entry.verdict.tests[key] for entry in columns]
        quantity = " or ".join(dict.fromkeys(test.quantity for test in tests))
        yield from (r"\hline", row(title, [_status(test) for test in tests]))
        yield r"\quad " + row(quantity, [value_text(test) for test in tests])
        yield r"\quad " + row("margin", [margin_text(test.margin) for test in tests])
    yield from (r"\hline", r"\end{tabular}")
    sources = dict.fromkeys(
        source
        for entry in columns
        for test in entry.verdict.tests.values()
        for source in test.source.split("; ")
    )
    caption = [
        "A status in brackets is what a test that does not apply would give.",
        *notes,
        f"Sources: {'; '.join(sources)}.",
    ]
    yield from (rf"\caption{{{_ours(' '.join(caption))}}}", r"\end{table*}")
