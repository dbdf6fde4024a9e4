"""Ellipsoids, projections, coordinate systems, datum changes and GNSS networks."""
