"""The job document: what the app stores and exports, and how it is computed."""
