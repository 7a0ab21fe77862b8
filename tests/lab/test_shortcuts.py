"""The server's shortcuts through Bokeh give what Bokeh gives, on every tab of the real page."""

from contextlib import suppress

import pytest
from bokeh.core.serialization import Serializer
from bokeh.document import Document

import swarm_lab
from swarm_lab.runtime import private, shortcuts

BOKEHS = shortcuts.BOKEHS


@pytest.mark.parametrize("tab", ["decision", "phase", "space"])
def test_the_same_models_and_values_are_found(tab):
    small = {"runs": 1, "n": 10, "side": 10, "space_side": 10, "horizon": 100}
    root = swarm_lab.Dashboard(view=tab, **small).__panel__().get_root(Document())
    assert private.has("shortcuts")
    models = shortcuts.references(root)
    assert len(models) > 30
    ours = {m: shortcuts.properties_with_values(m, include_defaults=False) for m in models}
    assert models == BOKEHS["references"](root)
    for model in models:
        theirs = BOKEHS["properties_with_values"](model, include_defaults=False)
        assert list(ours[model]) == list(theirs)
        one, other = (Serializer(references=models, deferred=False) for _ in range(2))
        assert one.encode(ours[model]) == other.encode(theirs)
        for each in model.descriptors():
            assert shortcuts.is_unstable(each, model) == BOKEHS["is_unstable"](each, model)
            if each.name not in theirs and type(each).__name__ == "PropertyDescriptor":
                with suppress(RuntimeError):  # It has a value, and so no default.
                    assert shortcuts.default(each, model) == BOKEHS["default"](each, model)
