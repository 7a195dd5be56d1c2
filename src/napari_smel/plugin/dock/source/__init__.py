"""The Source view, which shows the cells that a sweep was read from and lets the user mark others."""
