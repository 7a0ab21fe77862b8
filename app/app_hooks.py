"""What `panel serve app` runs once, so that the first visitor does not wait for it."""

from swarm_lab.runtime.warmup import start_compilers, warm_up
from swarm_lab.serving.process import open_door, prepare

start_compilers()
open_door()


def on_server_loaded(server_context: object) -> None:
    prepare()
    warm_up()
