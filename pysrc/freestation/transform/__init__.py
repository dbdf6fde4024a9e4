"""Plane and spatial transformations between two coordinate lists."""
