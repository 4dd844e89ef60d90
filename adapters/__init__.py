"""Readers and writers for the places where graphs live. They know nothing of engines."""
