"""What `panel serve app` runs once, so that the first visitor does not wait for it."""

from swarm_lab.models.warmup import warm_up


def on_server_loaded(server_context: object) -> None:
    warm_up()
