"""Talks: Markdown with pasted links, shown live or baked into one file."""
