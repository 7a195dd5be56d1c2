"""A sweep as a layer, and its place on the canvas."""
