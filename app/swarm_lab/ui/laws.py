"""What the plots of the long-run laws have in common."""

from collections.abc import Callable

import swarm_core as sc

from ..charts.chart import Key
from ..models.headline import HeadlineModel
from ..models.study import Study
from ..text import changes, laws, verdict
from ..text.refusals import sentence
from .view import M, View


class LongRunView(View[M]):
    """Its plots show the swarm after the change, and say so."""

    @property
    def _final(self) -> sc.Swarm:
        return self.settings.timeline.final

    def _noted(self, note: Callable[[], str]) -> Callable[[], str]:
        return lambda: changes.joined(changes.long_run(self.settings.timeline), note())


def law_name(study: Study) -> str:
    return laws.law_name(study.settings.timeline.final, study.settings.update)


def law_key(study: Study) -> list[Key]:
    """An entry for each law that is drawn. For LES neither is exact, and the legend says so."""
    known, rough = study.results, " (approx.)" * study.settings.timeline.final.timed
    keys = {
        "gaussian": Key("dashed", f"Gaussian{rough}"),
        "exact": Key("line", law_name(study).capitalize()),
    }
    # While they are on their way, the legend holds still.
    waiting = study.progress is not None and study.settings.timeline.final.solvable
    return [key for name, key in keys.items() if name in known or (waiting and not known)]


def sample_key(study: Study, bars: bool = False) -> Key:
    sample = study.results.get("sample")
    barred = bars and (sample is None or sample.fair)
    return Key("shade", laws.sample_name(sample) + ", 95% bars" * barred)


def law_note(study: Study) -> str:
    """Each thing that a reader must know before she trusts the plot."""
    swarm, update = study.settings.timeline.final, study.settings.update
    lawless = study.results.get("lawless")
    caveats = (
        laws.sample_caveat(study.results.get("sample")),
        sentence(lawless) if lawless else laws.law_caveat(swarm, update),
        laws.update_caveat(swarm, update),
    )
    return " ".join(filter(None, caveats))


def law_headline(study: Study, theory: HeadlineModel) -> str:
    sample = study.results.get("sample") if study.progress is None else None
    return verdict.long_run(theory, sample)
