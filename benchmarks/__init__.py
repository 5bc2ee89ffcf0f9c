"""Measures damkit against its own simulator. docs/performance.md gives the method."""
