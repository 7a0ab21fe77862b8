"""Checks, progress bars, arrays that guard against slips, and compiling. No bees."""
