"""The number formats of a workbook's cells, which calamine does not hand on."""
