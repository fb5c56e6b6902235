"""Pictures, drawn with Matplotlib (the `plot` extra). Floats appear here only as coordinates."""
