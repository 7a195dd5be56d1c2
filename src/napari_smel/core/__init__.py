"""The science: no files, no plots, no Qt."""
