"""What a view must say of a setting that the visitor has made, and that its bees do not follow."""

from ..state.settings import DEFAULTS, Settings
from .changes import joined


def left_out(settings: Settings, *keys: str) -> str:
    """Nothing is said of a setting that is at its default."""
    said = {
        "stop": f"Stop signals (β = {settings.stop:g}) are left out here.",
        "update": "Here bees always decide all at once.",
        "hop": "Here bees do not hop.",
    }
    return joined(*(said[key] for key in keys if getattr(settings, key) != DEFAULTS[key]))
