"""The smel command."""
