"""Plots with matplotlib. Each function draws on the Axes that it is given, and `views` lists them."""
