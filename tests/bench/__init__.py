"""`npm run bench`: measures speed and the diagnosis, and prints each figure beside its target."""
