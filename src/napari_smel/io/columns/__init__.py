"""From tables to quantities: what each column holds, and which columns belong together."""
