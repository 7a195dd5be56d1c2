"""The saved format, the exports, and writing files safely."""
