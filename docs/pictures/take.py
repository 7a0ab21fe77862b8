"""Takes the README's screenshot and animation from the real page."""

import io
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image

from benchmarks import rig
from benchmarks.page import rest, visit

HERE = Path(__file__).parent
_SIZE = (960, 540)


def _film(page: Any) -> list[Image.Image]:
    frames: list[Image.Image] = []

    def shoot(count: int) -> None:
        for _ in range(count):
            shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            frames.append(shot.resize(_SIZE, Image.Resampling.LANCZOS))

    def press(name: str) -> None:
        page.get_by_role("button", name=name, exact=True).click()

    press("New here? See how it works")
    page.locator(".meadow").wait_for()
    time.sleep(1)
    shoot(12)
    press("Next")
    press("Next")
    time.sleep(1)
    shoot(8)
    press("Fastest")
    shoot(8)
    page.get_by_role("tab", name="Decision").click()
    rest(page)
    for hundredths in [*range(80, 9, -10), *range(20, 91, 10)]:
        page.get_by_role("slider", name="λ").fill(str(hundredths / 100))
        time.sleep(0.15)
        shoot(1)
    page.get_by_role("tab", name="Live swarm").click()
    rest(page)
    page.get_by_role("slider", name="Steps a second").press("PageUp")
    press("Play")
    shoot(12)
    page.get_by_role("slider", name="Site 5 quality").fill("2")
    shoot(10)
    return frames


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        rig.panel_serve(Path(folder, "log")) as server,
        rig.chromium() as browser,
        visit(browser, server.url) as page,
    ):
        rest(page)
        page.screenshot(path=HERE / "dashboard.png")
        frames = _film(page)
    sample = Image.new("RGB", (_SIZE[0], 3 * _SIZE[1]))
    for row, frame in enumerate((frames[0], frames[len(frames) // 2], frames[-1])):
        sample.paste(frame, (0, row * _SIZE[1]))
    palette = sample.quantize(255, Image.Quantize.FASTOCTREE)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(HERE / "tour.gif", save_all=True, append_images=others, duration=180, loop=0)


if __name__ == "__main__":
    main()
