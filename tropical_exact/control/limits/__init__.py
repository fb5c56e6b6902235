"""All that speeds a chain of iterates up, finds its limit, or proves it."""
