"""Views in a notebook: their scripts, their outputs, and the pictures that are saved."""
