"""From a workbook to the cells that each sheet would have if it were saved as CSV."""
