"""Commissioning a cabinet from a plan, and proving it."""
