"""Forward models: Maxwell kernels, and materials whose moduli are known exactly."""
