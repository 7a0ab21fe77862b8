"""The class as the swarm: each student is a bee, on her own phone. See `docs/game.md`."""
