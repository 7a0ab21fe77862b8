"""Markdown as people write it, with its mathematics and pictures, as data for the browser."""
