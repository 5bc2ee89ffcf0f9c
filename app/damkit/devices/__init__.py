"""Profiles, and modules read and written by name."""
