"""Time-temperature superposition, checked by Kramers-Kronig. Start at curve.py."""
