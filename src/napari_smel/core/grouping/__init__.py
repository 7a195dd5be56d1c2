"""Which rows are one curve, and which runs are one step or one material. Nothing here reads a file."""
