"""Where the instrument stands, and whether to trust that."""
