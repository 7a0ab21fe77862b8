"""What a chart is made of: axes, layers of marks, and the two themes."""
