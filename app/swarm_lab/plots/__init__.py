"""Pure functions from results to pictures, and the HoloViews charts that draw those pictures."""
