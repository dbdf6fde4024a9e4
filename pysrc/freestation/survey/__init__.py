"""Many set-ups as one survey: placing them, and checking them against each other."""
