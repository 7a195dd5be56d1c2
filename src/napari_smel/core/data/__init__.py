"""The data that every analysis starts from: checked arrays, a sweep, and the doubts about it."""
