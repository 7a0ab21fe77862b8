"""What makes a page fast, and its browser side. It knows nothing of bees."""
