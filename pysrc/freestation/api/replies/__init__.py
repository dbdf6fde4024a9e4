"""The types of what Python answers, from which the app's own are generated. Every number is text, but a plan's."""
