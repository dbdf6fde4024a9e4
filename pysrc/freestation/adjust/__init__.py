"""The one weighted least-squares core, and its statistics."""
