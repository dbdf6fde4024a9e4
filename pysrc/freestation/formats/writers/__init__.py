"""Point lists as files for other programs and for instruments."""
