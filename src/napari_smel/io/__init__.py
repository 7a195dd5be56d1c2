"""Files to sweeps and back: bytes → cells → tables → named columns → sweeps."""
