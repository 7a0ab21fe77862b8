"""One model for each view, under its name. They have no widgets, plots or formulas."""
