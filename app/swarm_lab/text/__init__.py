"""Settings and results as text: what people type, links, and the headline."""
