"""Each visitor's figure is a faithful copy that shares nothing with another's."""

import json
import re

import pytest
from bokeh.core.serialization import Serializer
from bokeh.document import Document

from swarm_lab.plots import phase, shares, space
from swarm_lab.runtime import stencil

CHARTS = [shares.RACE, phase.CHART, space.SQUARE, space.NETWORK]


def described(figure):
    """All of a figure's properties, with the ids numbered in order of appearance."""
    ids = {}
    encoded = json.dumps(Serializer(deferred=False).encode(figure))
    return re.sub(r'"id": "[^"]+"', lambda m: str(ids.setdefault(m[0], len(ids))), encoded)


@pytest.mark.parametrize("chart", CHARTS)
def test_a_copy_equals_the_original_and_outlives_changes_to_another(chart):
    one, other = stencil.blank_figure(chart), stencil.blank_figure(chart)
    original = described(stencil._rendered(chart))
    assert described(one) == original
    assert not {model.id for model in one.references()} & {model.id for model in other.references()}
    for model in one.references():
        model.tags.append("changed")
    one.renderers[0].data_source.data.clear()
    one.renderers.pop()
    one.on_event("tap", lambda event: None)
    assert described(other) == described(stencil.blank_figure(chart)) == original


def test_a_change_in_place_reaches_the_copys_document():
    figure, document, heard = stencil.blank_figure(shares.RACE), Document(), []
    document.add_root(figure)
    document.on_change(lambda event: heard.append((event.model, event.attr)))
    figure.renderers.pop()
    assert heard == [(figure, "renderers")]
