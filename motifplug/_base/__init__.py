"""Errors, limits and checks on arguments. Nothing here knows of graphs."""
