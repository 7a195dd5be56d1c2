"""From bytes to cells: encodings, delimiters, numerals, workbooks and the limits on a file."""
