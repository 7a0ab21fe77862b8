"""What the plots of the long run say of their laws and their samples."""

import swarm_core as sc
from swarm_core.theory.validity import step_gap

from ..models import law
from ..models.longrun import Sample

EXACT = "exact law"
CRITERIA = {
    "weak": "A site leads if it has more dancers than any other.",
    "strong": "A site needs over twice the dancers of any other, with over 20% of bees dancing.",
}


def law_name(swarm: sc.Swarm, update: str) -> str:
    """The stationary law is called exact only where no plot could show it to be otherwise."""
    if swarm.timed:
        return "full law (approx.)"
    if swarm.solvable and step_gap(swarm, update) > law.UNSEEN_GAP:
        return "law for one at a time"
    return EXACT


def law_caveat(swarm: sc.Swarm, update: str) -> str:
    """Why the law that is drawn may miss the simulation, if it may."""
    if not swarm.solvable:
        return "A rule has no exact law, and the Gaussian is an approximation."
    if swarm.n > sc.EXACT_LIMIT:
        return f"The exact law stops at {sc.EXACT_LIMIT:,} bees; the Gaussian is approximate."
    if not swarm.timed and law_name(swarm, update) != EXACT:
        return "The law is for bees that decide one at a time, and these may differ from it."
    return ""


def update_caveat(swarm: sc.Swarm, update: str) -> str:
    ignored = swarm.update_for(update) != update
    return "In the original model bees always decide all at once." * ignored


def sample_name(sample: Sample | None) -> str:
    if sample is None or sample.settled:
        return "Simulation"
    return "Runs begun from the theory" if sample.drawn else "Unsettled runs"


def sample_caveat(sample: Sample | None) -> str:
    """Why the simulation is no check on the theory, if it is none."""
    if sample is None or sample.settled:
        return ""
    if sample.drawn:
        return "This swarm is slow, so its short runs begin from the theory and cannot test it."
    first, last = sample.steps
    return f"These runs may not have settled: they show steps {first:,} to {last:,}."


def sample_story(sample: Sample | None) -> str:
    """How the simulation was made, for a fold-out."""
    if sample is None:
        return ""
    first, last = sample.steps
    began = "from the start that you chose"
    if sample.drawn:
        began = "from the theory's own answer"
    elif sample.settled and sample.lawful:
        began = "with the bees spread evenly"
    return (
        f"The simulation is {len(sample.counts):,} independent swarms that began {began}, "
        f"watched from step {first:,} to step {last:,}."
    )
