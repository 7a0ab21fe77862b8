"""Whole pages, made of views."""
