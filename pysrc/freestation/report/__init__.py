"""Results as people and scripts read them: sections, drawings, text, HTML and JSON."""
