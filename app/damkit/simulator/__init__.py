"""Simulated modules and lines, behind the same Link as real ones."""
