"""Lists what this tree offers. At a release, `python -m tests.released.survey` records it."""

import argparse
import inspect
import json
import pkgutil
from pathlib import Path

import param
from panel.viewable import Viewer

from dashboard import cli
from dashboard.catalog import tab_plots

RECORD = Path(__file__).with_name("offers.json")


def recorded():
    return json.loads(RECORD.read_text("utf-8"))


def arguments_of(thing):
    """In order, each with its default where that is a plain value."""
    if not (inspect.isfunction(thing) or inspect.isclass(thing)):
        return []
    if inspect.isclass(thing) and issubclass(thing, param.Parameterized | BaseException):
        return []
    return [
        f"{name}={one.default!r}" if isinstance(one.default, int | float | str | None) else name
        for name, one in inspect.signature(thing).parameters.items()
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]


def parameters_of(cls):
    """Each parameter with its default, and each of a selector's options."""
    own = {key: cls.param[key] for key in cls.param if key != "name"}
    defaults = [f"{key}={one.default!r}" for key, one in own.items()]
    options = [
        f"{key} may be {word!r}" for key, one in own.items() for word in getattr(one, "objects", ())
    ]
    return defaults + options


def flags():
    (commands,) = (
        action
        for action in cli._build_parser()._actions
        if isinstance(action, argparse._SubParsersAction)
    )
    return {
        name: [flag for action in parser._actions for flag in action.option_strings]
        for name, parser in commands.choices.items()
    }


def _with_members(path):
    yield path
    thing = pkgutil.resolve_name(path)
    for base in thing.__mro__ if inspect.isclass(thing) else ():
        if base.__module__.startswith(("sidm_model", "dashboard")):
            yield from (f"{path}.{n}" for n in vars(base) if n[0] != "_" and n != "name")


def survey(paths):
    """`paths` are written as `module:name`. A class brings its public members."""
    things = {one: pkgutil.resolve_name(one) for path in paths for one in _with_members(path)}
    return {
        "names": {path: arguments_of(things[path]) for path in sorted(things)},
        "parameters": {
            path: parameters_of(thing)
            for path, thing in sorted(things.items())
            if inspect.isclass(thing)
            and issubclass(thing, param.Parameterized)
            and not issubclass(thing, Viewer)
        },
        "flags": flags(),
        "plots": sorted(tab_plots()),
    }


if __name__ == "__main__":
    known = {path for path in recorded()["names"] if "." not in path.partition(":")[2]}
    for module in {path.partition(":")[0] for path in known}:
        known |= {f"{module}:{n}" for n in getattr(pkgutil.resolve_name(module), "__all__", ())}
    sections = (
        f'"{title}": {json.dumps(section)}'
        if isinstance(section, list)
        else f'"{title}": {{\n'
        + ",\n".join(f'"{k}": {json.dumps(v, ensure_ascii=False)}' for k, v in section.items())
        + "\n}"
        for title, section in survey(known).items()
    )
    RECORD.write_text("{\n" + ",\n".join(sections) + "\n}\n", "utf-8")
