"""The evidence test. Start at evidence.py, which weighs the table in hypotheses.py against the data."""
