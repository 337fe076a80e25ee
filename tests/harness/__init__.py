"""Runs tickbound, runs C natively, and holds one against the other."""
