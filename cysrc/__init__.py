"""Compiled engines. They see integer arrays only."""
