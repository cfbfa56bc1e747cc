"""Sets of multiset permutations, their words, statistics and barred words."""
