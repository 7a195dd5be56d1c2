"""matplotlib drawings, on the Axes or Figure that they are given."""
