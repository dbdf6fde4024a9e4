"""The shape of what a job stores. A file is checked against it, and the app's types are generated from it.

docs/files.md describes every key. An absent key is empty or has its default.
"""
