"""What a figure must say in a file, where no controls tell which model it shows."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.features.downloads.record import Record, made_by
from dashboard.plots.spec import Drawing
from dashboard.plots.typeset import literal, to_text, trimmed

_INSTRUCTION = re.compile(r"\s*\b(Click|Drag|Hover|Press|Halos lists) [^.]*\.")
_NUMBERS = {"m_x_gev": "$m_X$ = {} GeV", "m_phi_mev": "$m_φ$ = {} MeV", "alpha": "$α_X$ = {}"}
_THE_MODEL = ("Exact", "This model", "Model")
_UNNAMED_PIN = re.compile("Model [A-Z]")


def model_words(values: Mapping[str, Any], digits: int = 7, sign: bool = True) -> str:
    words = [text.format(trimmed(values[k], digits)) for k, text in _NUMBERS.items() if k in values]
    return ", ".join([*words, values["potential"]] if sign and "potential" in values else words)


def note(record: Record) -> str:
    text = _INSTRUCTION.sub("", record.drawing.note).strip()
    # A plot of freeze-out may have the warning's reason as its own note.
    return record.warning if text in record.warning else f"{record.warning} {text}".strip()


def named(record: Record) -> Drawing:
    """The drawing, with each model called by its values unless the visitor has named it."""
    plot, drawing, given = record.plot, record.drawing, record.parameters
    pins = given.get("pins", ())
    models = [given, *(pin.values for pin in pins)]
    sign = len({model["potential"] for model in models if "potential" in model}) > 1
    # Two models beside one resonance may differ only in a late digit.
    apart = len({model_words(model) for model in models})
    digits = next(n for n in range(4, 8) if len({model_words(m, n) for m in models}) == apart)
    own = model_words(given, digits, sign) if "m_x_gev" in given else ""
    names = {pin.name: model_words(pin.values, digits, sign) for pin in pins}
    labels = dict(drawing.labels)
    for layer in plot.layers:
        label = plot.label(layer.name, drawing)
        if layer.name.startswith("pin"):
            if (found := _UNNAMED_PIN.search(label)) and re.fullmatch(
                rf"(\d: )?{found[0]}([,:].*| \(.*)?", label
            ):
                label = label.replace(found[0], names.get(found[0], found[0]))
        elif own and (label in _THE_MODEL or (layer.name, layer.mark) == ("model", "point")):
            label = own
        elif own and layer.label == "Exact":  # an approximation has taken its place
            label = f"{own} ({label.lower()})"
        elif label == "Chosen $v$" and "v_kms" in given:
            label = f"$v$ = {trimmed(given['v_kms'])} km/s"
        labels[layer.name] = label
    return replace(drawing, labels=labels)


def caption(record: Record) -> str:
    """All that a journal's figure leaves out, as plain text. Frame the record's plot first."""
    from dashboard.plots.framing import in_view
    from dashboard.plots.legends import limits_key

    plot, drawing, given = record.plot, record.drawing, record.parameters
    sentences = [plot.label("title", drawing)]
    if model := model_words(given):
        sentences.append(f"The model has {model}")
    shown = {"_".join(layer.name.split("_")[:2]) for layer in in_view(plot, drawing)}
    for number, pin in enumerate(given.get("pins", ()), start=1):
        if f"pin_{number}" in shown:
            name = "Also shown" if _UNNAMED_PIN.fullmatch(pin.name) else literal(pin.name)
            sentences.append(f"{name}: {model_words(pin.values)}")
    sentences += [record.caption, note(record)]
    if key := limits_key(plot, drawing, cited=True):
        sentences.append(f"Published upper limits (arrows) and ranges (bars). {key}")
    sentences.append(f"Computed with {made_by()}")
    return " ".join(to_text(text).removesuffix(".") + "." for text in sentences if text)
