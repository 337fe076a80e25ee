"""Writes seeded random C programs."""
