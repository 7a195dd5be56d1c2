"""From cells to tables: where they start and end, and the text above them."""
