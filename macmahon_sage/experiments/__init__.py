"""Both sides together: comparisons, the paper's claims, and sweeps."""
