"""Invariant spaces and observers."""
