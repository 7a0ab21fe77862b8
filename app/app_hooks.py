"""What `panel serve app` runs once, so that the first visitor does not wait for it."""

from swarm_lab.runtime.warmup import start_compilers, warm_up
from swarm_lab.serving.process import prepare, start_admitting

start_compilers()
start_admitting()


def on_server_loaded(server_context: object) -> None:
    prepare()
    warm_up()
