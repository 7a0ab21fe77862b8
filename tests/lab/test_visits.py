"""Seeded random visits. Whatever a visitor has done, she sees what a fresh page at her link shows.

The visitor knows no control by name: she uses whichever is on screen, so a new one is covered too.
"""

import json
import random
from urllib.parse import parse_qsl

import pytest

import swarm_lab
from lab.screens import assembled, items_in
from swarm_lab.models.animation import Animation
from swarm_lab.runtime import jobs

#: What a link does not hold, or what needs a browser or chance of its own.
UNTOUCHED = ("reseed", "link", "following", "play", "save_page", "save_link")
#: Counters and names that tell the browser what is new, and are neither words nor pictures.
UNSEEN = ("unzoomed", "served", "errors")
TYPED = {"names": ["Oak", "Barn", "the, tower", ""], "qualities": ["1", "4", "10", "x"]}
TYPED |= {"discovery": ["0", "0.02", "0.1"], "change_at": ["", "5", "200"], "q0": ["0.05", "0.1"]}
TYPED |= {"lam": ["", "0.3"], "mu": ["", "0.6"], "seed": ["1", "2"]}


def opened(link):
    page = swarm_lab.Dashboard()
    page._open_link(parse_qsl(link.lstrip("?")))
    page.__panel__().screen.strict = True
    return page


def place(item):
    return [name for name in item["classes"] if name.startswith("place")]


def forms(page):
    """Those in sight, in the order of their places on the page."""
    root = page.__panel__().screen.describe()
    whole = assembled(root.id, {id: part.text for id, part in root.all().items()})

    def under(item):
        if item["kind"] == "form":
            return [] if "hidden" in item["classes"] else [item]
        inner = sorted(item["items"], key=place)
        return [] if "hidden" in item["classes"] else [f for each in inner for f in under(each)]

    return under(whole["box"])


def seen(page):
    def plain(item):
        return {key: value for key, value in item.items() if key not in UNSEEN}

    return [json.loads(json.dumps(form["content"]), object_hook=plain) for form in forms(page)]


def differences(one, other, where=""):
    if isinstance(one, dict) and isinstance(other, dict):
        for key in sorted(one.keys() | other.keys()):
            yield from differences(one.get(key), other.get(key), f"{where} {one.get('key', key)}")
    elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        for pair in zip(one, other, strict=True):
            yield from differences(*pair, where)
    elif one != other:
        yield f"{where}: {str(one)[:200]} != {str(other)[:200]}"


def value_for(item, rng):
    kind, key = item["kind"], item["key"].partition(":")[0].removeprefix("then_")
    if kind == "slider":
        ends = [item.get("min", 0), item.get("max", 0)]
        steps = [ends[0] + i * (ends[1] - ends[0]) / 5 for i in range(6)]
        if stops := item.get("stops"):
            return rng.choice(stops[: len(stops) // 2])  # The larger ones are only slower.
        return round(rng.choice(steps), 0 if item["step"] == 1 else 5)
    if kind == "entry":
        return rng.choice(TYPED.get(key, ["3"]))
    if kind == "checks":
        return [option[0] for option in item["options"] if rng.random() < 0.5]
    if kind in ("select", "tabs", "choices"):
        return rng.choice(item["options"])[0]
    return "slide" if kind == "menu" else item.get("value")


def controls(page):
    usable = ("slider", "entry", "checks", "select", "tabs", "choices", "menu", "button")
    return [
        (form["key"], item)
        for form in forms(page)
        for item in items_in(form["content"]["items"])
        if item["kind"] in usable
        and not item.get("disabled")
        and item["key"].removeprefix("own_") not in UNTOUCHED
    ]


def weight(item):
    """The moves between features are the ones that matter most."""
    often = {"view": 25, "scenario": 8, "pinning": 6, "turn": 20, "add": 3, "criterion": 3}
    in_editor = ":" in item["key"] and not item["key"].startswith("remove")
    return often.get(item["key"], 0.3 if in_editor else 12 if "own_" in item["key"] else 1.5)


class Visit:
    def __init__(self, seed):
        self.rng, self.done = random.Random(seed), []
        self.page = opened(self.rng.choice(["", "view=how", "view=data", "scenario=flood"]))
        #: The runs that she has taken over, which a link does not hold.
        self.stepped = set()

    def use(self, choices):
        (form, item), *_ = self.rng.choices(choices, [weight(item) for _, item in choices])
        key, value, page = item["key"], value_for(item, self.rng), self.page
        self.done.append((key, value))
        page.__panel__()._handle_msg({"id": len(self.done), "actions": [[form, key, value]]})
        if key in ("step", "reset"):
            self.stepped |= set(page._shown)
        elif key == "scenario" and value:
            self.stepped.clear()

    def move(self):
        self.use(controls(self.page))
        while dialog := [each for each in controls(self.page) if "save_" in each[1]["key"]]:
            self.use(dialog)

    def check(self):
        if self.page["counts"].stage.model.active:
            return  # Her counts stay in her visit.
        fresh = opened(self.page.link)
        for plot in self.stepped & set(self.page._shown):
            for page in (self.page, fresh):
                if isinstance(page[plot].stage.model, Animation):
                    page[plot].reset()
        assert fresh.link == self.page.link, self.done
        if found := next(differences(seen(self.page), seen(fresh)), None):
            pytest.fail(f"{found} after {self.done}")
        fresh.close()


@pytest.mark.parametrize("seed", range(8))
def test_a_visit_ends_as_a_fresh_page_at_its_link(seed, monkeypatch):
    def all_but_simulations(task, finish=jobs.finish):
        waits = task.pace is jobs.Pace.LATER and not task.stamp
        return jobs.Outcome() if waits else finish(task)

    with monkeypatch.context() as patched:
        patched.setattr(jobs, "finish", all_but_simulations)
        patched.setattr(jobs, "subscribe", lambda task, listener: lambda: None)
        visit = Visit(seed)
        for _ in range(30):
            visit.move()
            visit.check()
    if seed % 4 != 1:
        return  # The others end with every simulation finished, which takes seconds.
    for stage in visit.page._stages():
        stage.model.finish()
    visit.page._theory.finish()
    visit.check()
