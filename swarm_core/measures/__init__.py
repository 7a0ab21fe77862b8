"""What is read off runs and paths, and how sure it is."""
