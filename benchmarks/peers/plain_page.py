"""A slider and three `DynamicMap`s of twelve curves, for `panel serve`.

The curves are the dashboard's own theory, so that the two pages differ only in how they draw it.
"""

import holoviews as hv
import numpy as np
import panel as pn

import swarm_core as sc

hv.extension("bokeh")
pn.extension()
hv.renderer("bokeh").webgl = False  # It is slower where there is no graphics card.

LAMS = np.linspace(0, 1, 101)
slider = pn.widgets.FloatSlider(label="μ", start=0, end=1, step=0.01)


def curves(mu: float, other: float) -> hv.NdOverlay:
    shares = sc.phase_diagram(sc.Swarm(), LAMS, [mu, other * mu], "fractions")
    lines = [hv.Curve((LAMS, line), "λ", "share") for line in (*shares[0].T, *shares[1].T)]
    # With no legend HoloViews batches the curves into one glyph, which is its quickest way.
    options = {"width": 500, "height": 300, "show_legend": False, "shared_axes": False}
    return hv.NdOverlay(dict(enumerate(lines))).opts(**options)


plots = [hv.DynamicMap(pn.bind(curves, slider, other)) for other in (0.25, 0.5, 0.75)]
pn.Column(slider, pn.FlexBox(*plots)).servable()
