"""The controls by which a visitor brings her data, and says what the file does not."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..data.times import seconds_in
from ..models.findings import Finding, Known, Request
from ..models.your_data import YourDataModel
from ..runtime.screen import Item
from ..state.typed import read_number
from ..text import your_data as text
from . import controls

#: As text it grows by a third, and Jupyter takes no message over 10 MB.
MAX_UPLOAD = 5_000_000


class DataForm:
    """`adopt` takes the fitted swarm to the other tabs, if `has_tabs` says that there are any."""

    def __init__(
        self, model: YourDataModel, adopt: Callable[[], None], has_tabs: Callable[[], bool]
    ) -> None:
        self._model, self._adopt, self._has_tabs = model, adopt, has_tabs
        self._typed: tuple[tuple, dict[str, str]] = ((), {})

    def _answers(self, found: Finding) -> dict[str, str]:
        """What stands in the boxes, by their keys. Another file, or other sites, begin afresh."""
        known, k = found.request.known, len(found.sites)
        about = found.request.content, found.sites, found.lacks
        if about != self._typed[0][:3] or (
            self._model.state.follows and known != self._typed[0][3]
        ):
            qualities: list = list(known.qualities) if len(known.qualities) == k else [None] * k
            if known.names and set(known.names) == set(found.sites):
                qualities = [qualities[known.names.index(name)] for name in found.sites]
            values = {f"quality:{i}": x for i, x in enumerate(qualities)} | {"q0": known.q0}
            values["discovery"] = None if known.discovery is None else np.mean(known.discovery)
            typed = {key: f"{x:.10g}" if x else "" for key, x in values.items()}
            typed |= {name: str(getattr(known, name) or "") for name in found.lacks}
            self._typed = (*about, known), {f"own_{key}": value for key, value in typed.items()}
        return self._typed[1]

    def items(self) -> list[Item | None]:
        state, fault = self._model.state, self._model.fault
        drop = {"kind": "drop", "key": "own_file", "most": MAX_UPLOAD, "fault": fault}
        example = controls.button("own_example", "Try a simulated example")
        return [
            controls.group("bring", [drop, None if state.open else example], layout="stack"),
            self._results(state.shown) if state.shown else None,
            self._questions(state.open) if state.open and state.open.sites else None,
            controls.button("own_cancel", "Cancel") if self._model.fitting else None,
        ]

    def _questions(self, found: Finding) -> Item:
        def entry(name: str, label: str, **extra: Any) -> Item | None:
            if (key := f"own_{name}") not in answers:
                return None
            return {"kind": "entry", "key": key, "label": label, "value": answers[key]} | extra

        answers = self._answers(found)
        items = [
            controls.words("asked", "Quality of each site, such as 1 to 10"),
            *(entry(f"quality:{i}", name) for i, name in enumerate(found.sites)),
            entry("n", "Animals in all, N"),
            entry("step", "One step lasts", letters=30, placeholder="e.g. 30 s"),
            entry("q0", "Stop rate q₀", placeholder="estimate"),
            entry("discovery", "Discovery", placeholder="estimate"),
            controls.words("assumed", "This fit takes it that every animal was counted."),
            controls.button("own_fit", "Fit λ and μ"),
            controls.button("own_rates", "Back to the three questions") if found.fit else None,
        ]
        return controls.group(
            "questions", items, layout="stack", summary="λ and μ, if you know more"
        )

    def _results(self, found: Finding) -> Item:
        items: list[Item | None] = []
        if len(found.parts) > 1:
            options = [[str(i), text.part_name(found, x)] for i, x in enumerate(found.parts)]
            chosen, noun = (
                list(found.parts).index(self._model.part),
                "Game" if found.games else "Run",
            )
            items.append(controls.select("own_part", noun, options, str(chosen)))
        if self._has_tabs() and found.has_result:
            reason = found.why_no_swarm(self._model.part)
            explore = controls.button("own_adopt", "Explore this swarm", primary=True)
            items.append(controls.words("untold", reason) if reason else explore)
            if found.rates:
                said = "Its λ is a chance in one step, and not the share of trips that follow."
                items.append(controls.words("assumed", said))
        return controls.group("results", items, layout="stack")

    def act(self, key: str, value: Any) -> None:
        model, found = self._model, self._model.state.open
        if key == "own_file":
            model.ask(Request(*_upload(value)))
        elif key == "own_example":
            model.ask(Request(None, text.EXAMPLE))
        elif key == "own_cancel":
            model.cancel()
        elif key.startswith("own_part"):
            model.choose(int(value))
        elif key == "own_adopt" and model.state.shown and model.state.shown.has_result:
            self._adopt()
        elif not (found and found.sites):
            return
        elif key in self._answers(found):
            self._answers(found)[key] = str(value)[:30]
        elif key in ("own_fit", "own_rates"):
            known = self._known(found) if key == "own_fit" else Known()
            model.ask(replace(found.request, known=known))

    def _known(self, found: Finding) -> Known:
        answers = self._answers(found)

        def number(name: str, what: str, low: float, high: float) -> float:
            if not (typed := answers[f"own_{name}"].strip()):
                raise ValueError(f"give {what}")
            if not low <= (value := read_number(what, typed)) <= high:
                raise ValueError(f"{what} must be from {low:,.10g} to {high:,.10g}")
            return value

        qualities = tuple(
            number(f"quality:{i}", f"the quality of “{name}”", 0.001, 10**6)
            for i, name in enumerate(found.sites)
        )
        told: dict[str, Any] = {}
        if "n" in found.lacks:
            if (n := number("n", "the number of animals", 1, 10**9)) % 1:
                raise ValueError("the number of animals must be a whole number")
            told["n"] = int(n)
        if "step" in found.lacks:
            if not answers["own_step"].strip():
                raise ValueError("give the length of one step, such as 30 s")
            seconds_in(answers["own_step"])
            told["step"] = answers["own_step"]
        limits = {"q0": ("q₀", min(qualities)), "discovery": ("the discovery", 1 / len(qualities))}
        for name, (what, most) in limits.items():
            if answers[f"own_{name}"].strip():
                told[name] = number(name, what, 1e-9, most)
        return Known(qualities, **told)


def _upload(value: Any) -> tuple[bytes, str]:
    """The content and the name of what the browser sent."""
    if not (isinstance(value, list) and [type(each) for each in value] == [str, str]):
        raise ValueError("that file did not arrive whole")
    if len(value[1]) > 4 * -(-MAX_UPLOAD // 3):
        raise ValueError(f"the page takes files of up to {MAX_UPLOAD // 10**6} MB")
    return base64.b64decode(value[1]), " ".join(value[0].split())[:80]
