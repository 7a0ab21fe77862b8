"""What a teacher could write instead of using Swarm Lab."""
