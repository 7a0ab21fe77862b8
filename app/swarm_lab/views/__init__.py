"""Panel viewers, which wire the models to controls and plots."""
