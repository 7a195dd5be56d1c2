"""From quantities to sweeps and runs, split by sample."""
