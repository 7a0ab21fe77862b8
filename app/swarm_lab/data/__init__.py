"""Reading the tables that people bring: counts of dancers, and the choices made in the game."""
