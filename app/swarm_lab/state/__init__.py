"""The settings: their declarations, checks, scenarios and links."""
