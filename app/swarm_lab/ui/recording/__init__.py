"""A page with no server: a view is computed at each stop of its sliders, and saved in one file."""
