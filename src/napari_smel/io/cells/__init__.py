"""From bytes to cells: encodings, separators, numerals, workbooks and the limits on a file."""
