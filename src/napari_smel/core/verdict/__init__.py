"""Is a sweep causal? From the regression, by way of the rival explanations, to the verdict and its cause."""
