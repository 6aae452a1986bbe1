"""Finds, checks and reads lesson files."""

import functools
import os
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from dashboard.features.lessons.numbers import filled
from dashboard.state import State
from dashboard.state.choices.lessons import MAX_STEPS
from dashboard.state.choices.text import LongText
from dashboard.state.saved import apply_written, decode
from dashboard.tabs import TABS
from dashboard.ui.card import Switch
from sidm_model import InputError, checks
from sidm_model.assets import asset_path
from sidm_model.relic import NoRelicCoupling

LESSON_KEYS = ("lesson", "step", "revealed")
_VISITORS_OWN = ("theme", "pins", "present")
_STEP_HEAD = re.compile(r"^\s*\[\[\s*step\s*]]", re.MULTILINE)


class Step(NamedTuple):
    plot: str
    see: str
    predict: str
    answer: str
    before: dict[str, Any]  # the state while the question stands
    after: dict[str, Any]


class Lesson(NamedTuple):
    title: str
    steps: list[Step]
    learnt: str = ""


def find_lessons() -> tuple[dict[str, Lesson], list[str]]:
    """The good lessons by link name, and a message for each faulty file."""
    folders, lessons, problems = [asset_path("lessons")], {}, []
    if own := os.environ.get("SIDM_LESSONS"):
        folders.append(Path(own).expanduser())
        if not folders[-1].is_dir():
            problems.append(f"SIDM_LESSONS must name a folder, not {own!r}")
    for path in (path for folder in folders for path in sorted(folder.glob("[!.]*.toml"))):
        number, dash, rest = path.stem.partition("-")
        name = rest if dash and number.isdigit() and rest else path.stem
        try:
            lessons[name] = read_lesson(decode(path.read_bytes()))
        except (OSError, ValueError) as error:
            problems.append(f"Lesson file {path.name}: {error}")
    return lessons, problems


@functools.lru_cache(maxsize=128)
def read_lesson(text: str) -> Lesson:
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = str(error).partition("at line ")[2].partition(",")[0]
        step = len(_STEP_HEAD.findall("\n".join(text.split("\n")[: int(line) if line else None])))
        raise InputError(f"step {step}: {error}" if step else str(error)) from error
    except RecursionError:
        raise InputError("it is nested too deeply") from None
    _check_table(table, ("title",), ("set",), "step", "learnt")
    if not isinstance(learnt := table.get("learnt", ""), str):
        raise InputError("learnt must be text")
    entries, steps = table.get("step"), []
    if not isinstance(entries, list) or not 1 <= len(entries) <= MAX_STEPS:
        raise InputError(f"a lesson must have 1 to {MAX_STEPS} [[step]] tables")
    for number, entry in enumerate(entries, 1):
        try:
            steps.append(_step(entry, table.get("set", {})))
        except (InputError, NoRelicCoupling) as error:
            raise InputError(f"step {number}: {error}") from error
    return Lesson(table["title"], steps, learnt.strip())


def _check_table(table: Any, texts: tuple[str, ...], tables: tuple[str, ...], *others: str) -> None:
    if not isinstance(table, dict):
        raise InputError("it must be a [[step]] table")
    for key in table:
        checks.choice("a field", key, [*texts, *tables, *others])
    for key in texts:
        if not isinstance(table.get(key), str) or not table[key].strip():
            raise InputError(f"{key} must be given, as text")
    for key in tables:
        if not isinstance(table.get(key, {}), dict):
            raise InputError(f"{key} must be a table, such as {{ alpha = 0.01 }}")


def _step(entry: Any, shared: dict[str, Any]) -> Step:
    _check_table(entry, ("plot", "see", "predict", "answer"), ("set", "reveal"))
    state = State(mediator="scalar")  # that of the default sign
    before = _applied(state, shared | entry.get("set", {}), entry["plot"])
    see, predict = (filled(entry[key], state.settings()) for key in ("see", "predict"))
    after = _applied(state, entry.get("reveal", {}), entry["plot"])
    answer = filled(entry["answer"], state.settings())
    return Step(entry["plot"], see, predict, answer, before, after)


def _applied(state: State, values: dict[str, Any], plot: str) -> dict[str, Any]:
    """Every value, not only the changed ones: a step must look the same from wherever one came."""
    if own := [key for key in values if key in LESSON_KEYS]:
        raise InputError(f"a lesson cannot set {own[0]}")
    apply_written(state, values)
    state.change({key: getattr(state, key) for key in ("potential", "mediator") if key in values})
    contents = TABS[state.tab].plots
    shown = [c.plots[getattr(state, c.key)] if isinstance(c, Switch) else c for c in contents]
    if shown:  # the Paper tab's plots depend on its figure
        checks.choice(f"plot, on the {state.tab} tab,", plot, [one.key for one in shown])
    kept = {*LESSON_KEYS, *_VISITORS_OWN}
    return {
        key: value
        for key, value in state.values().items()
        if key in values or not (key in kept or isinstance(state.param[key], LongText))
    }
