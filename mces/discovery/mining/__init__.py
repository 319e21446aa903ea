"""Finds the emerging substrings (Section II-B of the MCES paper)."""
