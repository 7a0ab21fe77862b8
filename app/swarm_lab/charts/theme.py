"""The light and the dark theme."""

from typing import NamedTuple

#: Stand-ins for colours that depend on the theme.
INK, FAINT, CARD = "#010101", "#020202", "#030303"
#: For words on a light ground, in either theme.
DARK = "#1F2328"
#: Marks in a name that steer a browser: a break, and the two ends of a run in another direction.
UNSEEN = "\u200b\u2068\u2069"


class Theme(NamedTuple):
    ink: str
    faint: str
    grid: str
    card: str
    page: str
    accent: str
    warning: str


THEMES = {
    "light": Theme(DARK, "#5B6169", "#E7E5E0", "#FFFFFF", "#F5F3EE", "#9A5B00", "#B3261E"),
    "dark": Theme("#F0EEE9", "#B0B4BA", "#363A41", "#1E2126", "#131518", "#F5B942", "#FF9C92"),
}
