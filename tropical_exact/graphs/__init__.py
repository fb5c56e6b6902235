"""Algorithms on arcs and nodes, with no matrices: orders, circuits, ratios, cuts, matchings."""
