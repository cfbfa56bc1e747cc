"""Products of lattice polytopes, their Ehrhart data and their weights."""
