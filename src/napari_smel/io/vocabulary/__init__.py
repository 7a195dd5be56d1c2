"""What the name of a column says: its quantity, its unit and any label."""
