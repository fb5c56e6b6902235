"""Scalars, matrices and vectors, residuation and the star."""
