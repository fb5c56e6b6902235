"""Semimodules, congruences, two-sided systems and volume."""
