"""What a view says of each of its plots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..charts.chart import Chart, Key, Picture
from ..models.run import Frame
from ..runtime.figures import Exhibit
from ..runtime.screen import Item


@dataclass(frozen=True)
class About:
    """A plot's fold-out."""

    shows: str
    attempt: str
    #: With the present values in it, as MathML from `text.mathml`.
    equation: str = ""


@dataclass(frozen=True)
class Plot:
    """Each function reads the view as it stands, and must be quick: it runs at every change."""

    title: str
    chart: Chart
    picture: Callable[[], Picture | None]
    table: Callable[[], pd.DataFrame]
    key: Callable[[], Sequence[Key]] = tuple
    note: Callable[[], str] = str
    #: Settings whose controls belong in the plot's own heading.
    options: tuple[str, ...] = ()
    #: Whether it uses the sites' colours, and so needs their legend.
    sites: bool = True
    film: Callable[[], Sequence[Any]] | None = None
    on_tap: Callable[[float, float], None] | None = None
    #: The settings that a click sets to its x and y, which a recording can then do as well.
    taps: tuple[str, ...] = ()
    about: Callable[[], About] | None = None
    #: One sentence for someone who cannot see it.
    alt: Callable[[], str] = str
    #: Form items that are shown in place of the chart, which then serves only for exports.
    display: Callable[[], Sequence[Item | None]] | None = None
    #: For a frame that the browser is to play, the keys of the plot's item that differ in it. Of
    #: `layers` it gives only some columns. A plot without this changes once for each bundle.
    moving: Callable[[Frame], Item] | None = None
    #: Hears what the visitor does to those items, as (key, value).
    on_act: Callable[[str, Any], None] | None = None
    #: A HoloViews object of any kind. Where it gives one, that is the plot.
    element: Callable[[], Exhibit | None] | None = None
    #: Words after the note that are for a visitor to the page, and so are left out of a file.
    aside: Callable[[], str] = str
    #: The layer whose lines a slide labels at their ends, in place of any legend.
    ends: str = ""
    #: Whether on a slide the picture itself names the sites.
    named: bool = False
