"""Changing settings: what would change, writing it, and following a module that moves."""
