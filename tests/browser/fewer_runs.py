"""`panel serve --setup` runs this in the tests' shared server.

A page waits seconds for its long runs after every move, and `tests/lab` checks their numbers.
"""

from swarm_lab.models import longrun, stationary

stationary.FOR_A_DOT = longrun.Effort(0.002, 0.02, 3, 4, 1)
longrun.long_run.__defaults__ = (longrun.FOR_A_LAW._replace(seconds=0.03, most_runs=16),)
