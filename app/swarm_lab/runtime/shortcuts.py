"""Quicker forms of what Bokeh does most for a visitor, with the same results.

To find the models in a page, and again to send them, Bokeh works out the default of every property
that was never set, and then discards it. These look only at the values that a model holds, and
remember what depends on a class alone. They are put in place in a server's process and no other,
and only if they agree with Bokeh's own on a sample.
"""

from dataclasses import is_dataclass
from functools import cache
from math import isfinite
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.either import Either
from bokeh.core.property.nothing import Nothing
from bokeh.core.property.wrappers import PropertyValueContainer
from bokeh.core.serialization import Serializer
from bokeh.model import Model
from bokeh.models import ColumnDataSource, Line, LinearAxis, Plot
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.settings import settings
from panel.io import server, state

from . import private

#: Bokeh's own function for each of ours.
BOKEHS: dict[str, Any] = {}
_PLAIN = {str, bool, int, float, type(None)}
_bundles: dict[tuple, Any] = {}
_unstable: dict[tuple[type, str], bool] = {}
_defaults: dict[tuple[type, str], Any] = {}
_replaced: dict[tuple[int, type], tuple[Any, Any]] = {}


def references(model: Model) -> set[Model]:
    found: set[Model] = set()
    waiting: list[Any] = [model]
    while waiting:
        value = waiting.pop()
        if type(value) in _PLAIN:
            continue
        if isinstance(value, list | tuple):
            waiting += value
        elif isinstance(value, dict):
            waiting += (*value, *value.values())
        elif isinstance(value, HasProps):
            if isinstance(value, Model):
                if value in found:
                    continue
                found.add(value)
            # A default that holds a model is made with its owner, so it is among these.
            held = value._unstable_default_values | value._property_values
            names = value.properties_with_refs()
            waiting += [entry for name, entry in held.items() if name in names]
            waiting += [
                getattr(value, name) for name in value.themed_values() or () if name in names
            ]
        elif is_dataclass(value):
            waiting += vars(value).values()
    return found


@cache
def _sent(kind: type[HasProps]) -> dict[str, tuple[int, Any]]:
    """The properties that go to the browser: the place of each among them, and its descriptor."""
    descriptors = enumerate(kind.descriptors())
    return {each.name: (place, each) for place, each in descriptors if each.serialized}


def properties_with_values(
    model: HasProps, *, include_defaults: bool = True, include_undefined: bool = False
) -> dict[str, Any]:
    if include_defaults or include_undefined or model.themed_values():
        options = {"include_defaults": include_defaults, "include_undefined": include_undefined}
        return BOKEHS["properties_with_values"](model, **options)
    sent, made = _sent(type(model)), model._unstable_default_values
    names = [name for name, value in made.items() if not isinstance(value, PropertyValueContainer)]
    held = sorted(sent[name] for name in {*names, *model._property_values} if name in sent)
    return {each.name: each.get_value(model) for _, each in held}


def is_unstable(descriptor: Any, model: HasProps) -> bool:
    """Whether each model needs a default of its own."""
    if (key := (type(model), descriptor.name)) not in _unstable:
        _unstable[key] = BOKEHS["is_unstable"](descriptor, model)
    return _unstable[key]


def default(descriptor: Any, model: HasProps) -> Any:
    key, themed = (type(model), descriptor.name), "__themed_values__" in vars(model)
    if key in _defaults and not themed:
        return _defaults[key]
    value = BOKEHS["default"](descriptor, model)
    if type(value) in _PLAIN and not themed and not is_unstable(descriptor, model):
        _defaults[key] = value
    return value


def replace(kinds: Any, old: type, new: Any) -> Any:
    """Each property of a glyph builds this same type whenever it is sent."""
    if type(new) is not Nothing:
        return BOKEHS["replace"](kinds, old, new)
    if (key := (id(kinds), old)) not in _replaced:
        _replaced[key] = BOKEHS["replace"](kinds, old, new), kinds  # Kept, so that its id is.
    return _replaced[key][0]


def encode(serializer: Serializer, value: Any) -> Any:
    kind = type(value)
    if kind is str or kind is bool or value is None or (kind is float and isfinite(value)):
        return value
    return BOKEHS["encode"](serializer, value)


def start_serializer(serializer: Serializer, *, references: Any = (), **options: Any) -> None:
    """Every message begins by listing all the models that the browser has."""
    BOKEHS["start_serializer"](serializer, **options)
    serializer._references = {id(model): {"id": model._id} for model in references}


def bundle_resources(roots: Any, resources: Any, *more: Any, **options: Any) -> Any:
    """The scripts of a page, which Panel finds by a search of every kind of model."""
    variables = roots[0].document.template_variables if roots else {}
    if more or options or resources.absolute or variables.get("own_tabs") is not False:
        return BOKEHS["bundle_resources"](roots, resources, *more, **options)
    key = state.rel_path, resources.mode, resources.root_url
    if key not in _bundles:
        _bundles[key] = BOKEHS["bundle_resources"](roots, resources)
    return _bundles[key]


_PLACES: dict[Any, tuple[Any, str]] = {
    references: (Model, "references"),
    properties_with_values: (HasProps, "properties_with_values"),
    is_unstable: (PropertyDescriptor, "has_unstable_default"),
    default: (PropertyDescriptor, "_get_default"),
    replace: (Either, "replace"),
    encode: (Serializer, "encode"),
    start_serializer: (Serializer, "__init__"),
    bundle_resources: (server, "bundle_resources"),
}


@private.part("shortcuts", "each visit takes the server about twice as long")
def _they_agree() -> bool:
    BOKEHS.update({ours.__name__: getattr(*place) for ours, place in _PLACES.items()})
    source = ColumnDataSource({"x": [1.5, float("nan")], "y": ["a", None]})
    renderer = GlyphRenderer(glyph=Line(x="x", line_width=2), data_source=source)
    plot = Plot(renderers=[renderer], left=[LinearAxis()], extra_x_ranges={})
    models, theirs = references(plot), BOKEHS["properties_with_values"]
    start_serializer(serializer := Serializer(), references=models)
    return (
        vars(serializer) == vars(Serializer(references=models))
        and all(
            default(each, plot) == default(each, plot) == BOKEHS["default"](each, plot)
            for each in map(Plot.lookup, ("name", "width", "tags"))
        )
        and models == BOKEHS["references"](plot)
        and all(
            properties_with_values(each, include_defaults=False)
            == theirs(each, include_defaults=False)
            for each in models
        )
        and all(
            encode(Serializer(), value) == BOKEHS["encode"](Serializer(), value)
            for value in ("a", True, None, 0.5, float("inf"))
        )
    )


def install() -> None:
    settings.perform_document_validation.set_value(False)  # It only ever writes warnings.
    # Or it is looked up in the environment for each model.
    settings.serialize_include_defaults.set_value(settings.serialize_include_defaults())
    if private.has("shortcuts"):
        for ours, (owner, name) in _PLACES.items():
            setattr(owner, name, ours)
