"""Bokeh works out and validates a property's default whenever it is read. Once a class is enough.

That is much of the time taken to draw a plot, build a page or send it, and there is no public way
round it. Whatever could differ between two models of a class is still left to Bokeh.
"""

from typing import Any

from bokeh.core.property.descriptors import PropertyDescriptor

_IMMUTABLE = (type(None), bool, int, float, str)
_work_out, _is_unstable = PropertyDescriptor._get_default, PropertyDescriptor.has_unstable_default
_defaults: dict[tuple[type, str], Any] = {}
_unstable: dict[tuple[type, str], bool] = {}


def remember_defaults() -> None:
    PropertyDescriptor._get_default = _default  # type: ignore[method-assign,assignment]
    PropertyDescriptor.has_unstable_default = _varies  # type: ignore[method-assign,assignment]


def _default(descriptor: Any, model: Any) -> Any:
    key, themed = (type(model), descriptor.name), model.themed_values()
    if themed and descriptor.name in themed:
        return _work_out(descriptor, model)
    if key in _defaults:
        return _defaults[key]
    value = _work_out(descriptor, model)
    if isinstance(value, _IMMUTABLE) and not _varies(descriptor, model):
        _defaults[key] = value
    return value


def _varies(descriptor: Any, model: Any) -> bool:
    key = type(model), descriptor.name
    if key not in _unstable:
        _unstable[key] = _is_unstable(descriptor, model)
    return _unstable[key]
