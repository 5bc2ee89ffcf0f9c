"""Firmware upgrades."""
