"""The controls by which a visitor brings her data, and says what the file does not."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..data.times import seconds_in
from ..models.findings import Finding, Request
from ..models.your_data import YourDataModel
from ..runtime.screen import Item
from ..state.typed import read_number
from . import controls

#: As text it grows by a third, and Jupyter takes no message over 10 MB.
MAX_UPLOAD = 5_000_000
_FREE = [["two", "λ and μ"], ["four", "λ, μ, q₀ and discovery"]]


class DataForm:
    """`adopt` takes the fitted swarm to the other tabs, if `has_tabs` says that there are any."""

    def __init__(
        self, model: YourDataModel, adopt: Callable[[], None], has_tabs: Callable[[], bool]
    ) -> None:
        self._model, self._adopt, self._has_tabs = model, adopt, has_tabs
        self._typed: tuple[Finding | None, dict[str, str]] = (None, {})

    def _answers(self) -> dict[str, str]:
        """What stands in the boxes, by their keys. They start from the request's own values."""
        found = self._model.state.open
        if found and found is not self._typed[0]:
            request, k = found.request, len(found.sites)
            qualities: list = list(request.qualities) if len(request.qualities) == k else [None] * k
            if request.names and set(request.names) == set(found.sites):
                qualities = [qualities[request.names.index(name)] for name in found.sites]
            values = {f"own_quality:{i}": x and f"{x:.10g}" for i, x in enumerate(qualities)}
            values |= {f"own_{name}": getattr(request, name) for name in found.lacks}
            self._typed = found, {key: str(value or "") for key, value in values.items()}
        return self._typed[1]

    def items(self) -> list[Item | None]:
        state, fault = self._model.state, self._model.fault
        drop = {"kind": "drop", "key": "own_file", "most": MAX_UPLOAD, "fault": fault}
        example = controls.button("own_example", "Try a simulated example")
        return [
            controls.group("bring", [drop, None if state.open else example], layout="stack"),
            self._questions(state.open) if state.open and state.open.sites else None,
            self._results(state.shown) if state.shown else None,
            controls.button("own_cancel", "Cancel") if self._model.fitting else None,
        ]

    def _questions(self, found: Finding) -> Item:
        def entry(key: str, label: str, **extra: Any) -> Item:
            return {"kind": "entry", "key": key, "label": label, "value": answers[key]} | extra

        answers = self._answers()
        items: list[Item | None] = [controls.words("asked", "Quality of each site")]
        items += [entry(f"own_quality:{i}", name) for i, name in enumerate(found.sites)]
        if "n" in found.lacks:
            items.append(entry("own_n", "Bees in all, N"))
        if "step" in found.lacks:
            items.append(
                entry("own_step", "One step lasts", letters=30, help="Such as 2 min or 30 s")
            )
        items.append(controls.button("own_fit", "Fit", primary=not found.has_result))
        return controls.group("answers" if found.has_result else "questions", items, layout="stack")

    def _results(self, found: Finding) -> Item:
        def select(key: str, label: str, options: list, value: str) -> Item:
            return {
                "kind": "select",
                "key": key,
                "label": label,
                "options": options,
                "value": value,
            }

        items: list[Item | None] = []
        if len(parts := found.parts) > 1:
            options = [[str(index), str(part)] for index, part in enumerate(parts)]
            noun, chosen = "Run" if found.fit else "Game", str(self._model.state.part)
            # A menu keeps its options, so another file needs another key.
            items.append(select(f"own_part:{id(found)}", noun, options, chosen))
        if found.fit:
            request = self._model.state.request
            wanted = request if request and not self._model.fault else found.request
            items.append(select("own_free", "Estimate", _FREE, _FREE[wanted.every_rate][0]))
        if self._has_tabs():
            reason = found.why_no_swarm(parts[self._model.state.part])
            explore = controls.button("own_adopt", "Explore this swarm", primary=True)
            items.append(controls.words("untold", reason) if reason else explore)
        return controls.group("results", items, layout="stack")

    def act(self, key: str, value: Any) -> None:
        model, found = self._model, self._model.state.open
        if key == "own_file":
            model.bring(*_upload(value))
        elif key == "own_example":
            model.bring(None, "example")
        elif key == "own_cancel":
            model.cancel()
        elif not found:
            return
        elif key in self._answers():
            self._answers()[key] = str(value)[:30]
        elif key == "own_fit":
            model.ask(self._answered(found))
        elif key == "own_free":
            model.ask(replace(found.request, every_rate=value == "four"), model.state.follows)
        elif key.startswith("own_part"):
            model.choose(int(value))
        elif key == "own_adopt" and model.state.shown:
            self._adopt()

    def _answered(self, found: Finding) -> Request:
        answers, told = self._answers(), {}

        def number(key: str, what: str, low: float, high: float) -> float:
            if not answers[key].strip():
                raise ValueError(f"give {what}")
            if not low <= (value := read_number(what, answers[key])) <= high:
                raise ValueError(f"{what} must be from {low:,.10g} to {high:,.0f}")
            return value

        qualities = tuple(
            number(f"own_quality:{i}", f"the quality of “{name}”", 0.001, 10**6)
            for i, name in enumerate(found.sites)
        )
        if "n" in found.lacks:
            if (n := number("own_n", "the number of bees", 1, 10**9)) % 1:
                raise ValueError("the number of bees must be a whole number")
            told["n"] = int(n)
        if "step" in found.lacks:
            seconds_in(answers["own_step"])
        return replace(
            found.request,
            qualities=qualities,
            names=None,
            step=answers.get("own_step"),
            n=told.get("n"),
        )


def _upload(value: Any) -> tuple[bytes, str]:
    """The content and the name of what the browser sent."""
    if not (isinstance(value, list) and [type(each) for each in value] == [str, str]):
        raise ValueError("that file did not arrive whole")
    if len(value[1]) > 4 * -(-MAX_UPLOAD // 3):
        raise ValueError(f"the page takes files of up to {MAX_UPLOAD // 10**6} MB")
    return base64.b64decode(value[1]), " ".join(value[0].split())[:80]
