"""Graphs and results, as plain data."""
