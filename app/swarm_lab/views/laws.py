"""What the plots of the long-run laws say of them."""

from swarm_core import EXACT_LIMIT

from ..charts.chart import Key
from ..models.study import Study

_GAUSSIAN = Key("dashed", "Gaussian")


def law_key(study: Study, exact: bool) -> list[Key]:
    """For LES neither law is exact, and the legend must not say so."""
    if study.settings.model == "les":
        return [Key("dashed", "Gaussian (approx.)"), *[Key("line", "Full law (approx.)")] * exact]
    return [_GAUSSIAN, *[Key("line", "Exact law")] * exact]


def law_note(study: Study) -> str:
    sample = study.results.get("sample")
    if study.settings.n > EXACT_LIMIT:
        return f"Gaussian only: the exact law stops at N = {EXACT_LIMIT:,}."
    if sample and sample.brief:
        return "Short runs from draws of the law: this swarm is slow."
    return ""
