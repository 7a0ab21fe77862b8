"""The game's sites, which its file records only as far as bees went to them.

Dances must be short for a swarm to decide within 30 rounds.
"""

QUALITIES, Q0, DISCOVERY = (2.0, 4.0, 6.0, 10.0), 1.5, 0.2
