"""Runs, worlds and their kernels: quick ways to do what `model.bee_by_bee` does."""
