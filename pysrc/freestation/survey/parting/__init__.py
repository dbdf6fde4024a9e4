"""From the records of a file to set-ups. This needs the control, and at times a resection."""
