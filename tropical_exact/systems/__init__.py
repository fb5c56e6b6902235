"""Models of plants: interval systems, timed event graphs, and their observers."""
