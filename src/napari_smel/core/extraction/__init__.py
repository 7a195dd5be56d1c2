"""From waveforms to runs, from runs to a regime, and from regimes to a sweep."""
