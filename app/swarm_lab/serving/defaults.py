"""What the command's help states, kept apart from the server so that it loads at once."""

DEFAULT_PORT = 5006
#: Visitors to one process, inside or in the queue. The next one is told that the room is full.
MAX_VISITORS = 400
#: The most processes that `--classroom` starts unasked.
CLASSROOM_PROCESSES = 4
