"""Turns emerging substrings into matrices (Section II-C, Algorithm 3)."""
