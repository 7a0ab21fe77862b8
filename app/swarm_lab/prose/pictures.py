"""The pictures that a text names, as data addresses."""

import io
import re
import warnings
from base64 import b64encode
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from unicodedata import normalize

from PIL import Image, ImageOps

MOST_PICTURE_BYTES, MOST_PIXELS = 25_000_000, 60_000_000
_KINDS = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".svg")
#: A larger picture is shrunk to the size of a projector's screen.
_KEPT_BYTES, _SCREEN = 400_000, (1920, 1080)


class Pictures:
    """Those in or under one folder. No other file is ever read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.named: list[Path] = []
        self.unopened: list[Path] = []

    def address(self, name: str) -> str:
        if re.match(r"[a-z][a-z0-9+.-]+:|//|\\\\", name, re.I):
            raise ValueError("is not a file here: save it beside your own")
        # A Mac stores an accent apart from its letter, and an editor joins the two.
        spellings = [name, normalize("NFC", name), normalize("NFD", name)]
        files = [(self._folder / each.replace("\\", "/")).resolve() for each in spellings]
        if not all(file.is_relative_to(self._folder) for file in files):
            raise ValueError("is outside your file's folder: copy it there")
        file = next(filter(Path.is_file, files), files[0])
        if file.suffix.lower() not in _KINDS:
            raise ValueError(f"must be one of {', '.join(_KINDS)}")
        self.named.append(file)
        if not file.is_file():
            others = [each.name for each in file.parent.glob("*") if each.suffix.lower() in _KINDS]
            close = get_close_matches(file.name, others, 1, 0.85)
            raise ValueError(
                f"was not found, but there is {close[0]}" if close else "was not found"
            )
        status = file.stat()
        if status.st_size > MOST_PICTURE_BYTES:
            raise ValueError(f"has over {MOST_PICTURE_BYTES // 10**6} MB")
        try:
            return _embedded(file, status.st_mtime_ns, status.st_size)
        except OSError:
            self.unopened.append(file)
            raise


@lru_cache(maxsize=64)
def _embedded(file: Path, *version: int) -> str:
    data, kind = file.read_bytes(), "image/svg+xml"
    if file.suffix.lower() != ".svg":
        try:
            with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
                image = Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "GIF", "WEBP"])
            if image.width * image.height > MOST_PIXELS:  # Only its header has been read.
                raise Image.DecompressionBombError
            photo, kind = image.format in ("JPEG", "MPO"), Image.MIME[image.format or ""]
            if len(data) > _KEPT_BYTES and (photo or not getattr(image, "is_animated", False)):
                data, kind = _shrunk(image, photo), "image/webp"
        except Image.DecompressionBombError:
            raise ValueError(f"has over {MOST_PIXELS // 10**6} million pixels: shrink it") from None
        except (OSError, SyntaxError):
            raise ValueError("could not be read as a picture") from None
    return f"data:{kind};base64,{b64encode(data).decode()}"


def _shrunk(image: Image.Image, photo: bool) -> bytes:
    ImageOps.exif_transpose(image, in_place=True)
    if image.mode.startswith("I"):  # Pillow would cut 16 bits off at 255.
        image = image.convert("I").point(lambda grey: grey / 257).convert("L")
    image.thumbnail(_SCREEN)
    image.convert("RGB" if photo else "RGBA").save(written := io.BytesIO(), "WEBP", quality=88)
    return written.getvalue()
