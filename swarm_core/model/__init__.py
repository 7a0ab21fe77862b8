"""What a swarm is, with each formula once. Begin reading at `bee_by_bee`."""
