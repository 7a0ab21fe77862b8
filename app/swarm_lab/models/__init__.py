"""State and derived results, as Param objects. No widgets and no plots."""
