"""Takes the game's pictures from the real pages, with scripted phones for a class."""

import asyncio
import io
import json
import random
import threading
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image, ImageDraw
from tornado.websocket import websocket_connect

from benchmarks import rig
from benchmarks.game import game_server

HERE = Path(__file__).parent
STUDENTS, ROUNDS = 26, 30


async def _student(host: str, number: int) -> None:
    rng = random.Random()
    socket = await websocket_connect(f"ws://{host}/bee/socket?token={number:032x}")
    while message := await socket.read_message():
        screen = json.loads(message)
        if screen["phase"] == "play" and not screen["chosen"]:
            chance = 1.3 / (screen["impression"] or 8) if screen["site"] else 0.72
            choice = screen["options"][-1 if rng.random() < chance else 0]
            socket.write_message(
                json.dumps({key: screen[key] for key in ("game", "round")} | {"choice": choice})
            )


async def _students(host: str) -> None:
    await asyncio.gather(*(_student(host, number) for number in range(STUDENTS)))


def _shot(page: Any) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def _side_by_side(projector: Image.Image, phone: Image.Image) -> Image.Image:
    rim, gap = 12, 28
    size = (projector.width + phone.width + 4 * rim + gap, projector.height + 2 * rim)
    picture = Image.new("RGBA", size)
    for screen, left, radius in ((projector, 0, rim), (phone, projector.width + 2 * rim + gap, 26)):
        top = size[1] - screen.height - 2 * rim
        frame = (left, top, left + screen.width + 2 * rim - 1, size[1] - 1)
        ImageDraw.Draw(picture).rounded_rectangle(frame, radius, "#1F2328")
        picture.paste(screen, (left + rim, top + rim))
    return picture


def _play(hive: Any, phone: Any, variant: str) -> None:
    hive.check(f"[value={variant}]")
    hive.click("#start")
    hive.click("#pause")
    wanted = variant == "listening"
    for number in range(1, ROUNDS + 1):
        hive.get_by_text(f"Round {number} of").wait_for()
        hive.get_by_text(f"{STUDENTS} of {STUDENTS + 1} have").wait_for()
        if wanted and number >= 8 and phone.is_visible("#judgement"):
            hive.click("#pause")
            hive.evaluate("document.activeElement.blur()")
            hive.mouse.move(0, 0)
            hive.wait_for_timeout(1500)
            _side_by_side(_shot(hive), _shot(phone)).save(HERE / "game.png", optimize=True)
            hive.click("#pause")
            wanted = False
        if wanted:
            hive.wait_for_timeout(400)  # A round's first instant takes no tap.
            phone.locator("#choices button").first.click()
            phone.locator("#state", has_text="You chose").wait_for()
        hive.keyboard.press("PageDown")
    hive.locator("#games button").last.wait_for()


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        game_server(Path(folder)) as server,
        rig.chromium() as browser,
    ):
        host = server.url.split("/")[2]
        threading.Thread(target=asyncio.run, args=(_students(host),), daemon=True).start()
        hive = browser.new_page(viewport={"width": 1280, "height": 720})
        phone = browser.new_page(viewport={"width": 320, "height": 580})
        phone.goto(f"http://{host}/bee")
        hive.goto(server.url)
        hive.locator("#setup [name=seconds]").fill("20")
        for variant in ("alone", "blind"):
            _play(hive, phone, variant)
            hive.click("#again")
        _play(hive, phone, "listening")
        hive.mouse.move(0, 0)
        hive.screenshot(path=HERE / "debrief.png")


if __name__ == "__main__":
    main()
