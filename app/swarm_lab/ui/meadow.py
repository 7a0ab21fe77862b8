"""What the two views of the meadow share: its form item. `web/meadow.js` does the drawing."""

from typing import Any

from ..models.run import Frame
from ..models.scouts import Scouts
from ..plots.style import COLOURS
from ..runtime.screen import Item
from ..text.how import census
from ..text.names import called


def meadow_item(frame: Frame, **scene: Any) -> Item:
    """The signs count the whole swarm, even where only some of it is drawn."""
    scouts: Scouts = frame.scene.scouts
    swarm = frame.swarm
    resting, *dancing = scouts.counts.tolist()
    sites = [
        {"colour": COLOURS[site], "quality": quality, "label": f"{bees:,} dancing"}
        | {"name": called(swarm, site, "Site", 13)}
        for site, (quality, bees) in enumerate(zip(swarm.qualities, dancing, strict=True), 1)
    ]
    scene |= {
        "sites": sites,
        "states": (scouts.states + ord("0")).tobytes().decode(),  # One digit for each bee.
        "resting": f"{resting:,} passive",
        "alt": census(swarm, scouts),
    }
    return {"kind": "meadow", "key": "meadow", "scene": scene}
