"""The files of a job. It keeps their records as received, and the user's edits on top of what those give."""
