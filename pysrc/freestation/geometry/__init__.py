"""Plane geometry. A position is n + i·e, so that the argument of a difference is its bearing."""
