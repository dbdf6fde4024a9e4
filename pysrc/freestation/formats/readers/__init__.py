"""Total-station files: one module for each format."""
